import type { Name } from "../../algorithms/parts/names.js";
import { AsyncMemory } from "../../memory/async-memory.js";
import type { Declare } from "../../memory/layout.js";
import type { Memory } from "../../memory/memory.js";
import { canBlock, deadlineAfter } from "../../platform/time.js";
import { tailOf } from "../../protocols/name-cells.js";
import {
  declarePreparation,
  type Need,
  NOTHING,
  Preparation,
  type PreparationCells,
} from "../../protocols/preparation.js";
import { encodeSession, readName, SESSION_WORDS } from "../calls/encoding.js";
import { LockError } from "../calls/errors.js";
import { cannotBlock, timedOut } from "../calls/failures.js";
import {
  checkCallback,
  checkSyncCallback,
  checkWaitOptions,
  isThenable,
  returnsPromise,
  throwIfAborted,
} from "../calls/options.js";
import { type Session, showSession } from "../calls/session.js";
import type { Hold, WaitOptions } from "../calls/types.js";
import type { HandleData } from "../engines/handle.js";
import type { Shape } from "../engines/shape.js";
import { LockSide } from "./lock-side.js";
import { PreparingHold, type Work } from "./preparing-hold.js";
import { WaitList } from "./wait-list.js";

const declareCells = (declare: Declare): PreparationCells => declarePreparation(declare, SESSION_WORDS);

/** The side of a `GroupMutex`, whose holds can prepare. Each call that must wait or work has a hold of its own meanwhile. */
export class GroupSide extends LockSide<PreparationCells> {
  constructor(shape: Shape, handle: HandleData | undefined) {
    super(shape, handle, declareCells);
  }

  /** Undefined if the session is prepared already. */
  prepare(fn: Work, options: WaitOptions | undefined): Promise<void> | undefined {
    checkCallback(fn);
    const name = this.unprepared(options);
    return name && this.prepareWithHold(fn, name, options);
  }

  prepareSync(fn: Work, options: WaitOptions | undefined): void {
    checkSyncCallback(fn, "prepare");
    if (!canBlock) throw cannotBlock();
    const name = this.unprepared(options);
    if (name === undefined) return;
    const memory = this.shared.newMemory();
    const preparation = this.preparationOn(memory);
    if (preparation.isMine()) {
      throw new LockError(
        "ERR_LOCK_DEADLOCK",
        "This thread is preparing the GroupMutex, so prepareSync would never return. Use prepare instead.",
      );
    }
    memory.begin(deadlineAfter(options?.timeout));
    const need = preparation.wait(name);
    if (need === "gave-up") throw this.unpreparedError(options?.timeout as number);
    if (need === "prepared") return;

    this.addHold();
    const finish = (prepared?: Name): void => {
      preparation.finish(prepared);
      this.releaseHold();
    };
    let result: unknown;
    try {
      result = fn(this.begin());
    } catch (error) {
      finish();
      throw error;
    }
    if (isThenable(result)) {
      // The work goes on whatever we throw, and must not be joined or overlapped.
      const fail = (): void => finish();
      result.then(fail, fail);
      throw returnsPromise("prepare");
    }
    finish(name);
  }

  protected override newHold(told: number): Hold {
    return new PreparingHold(this, told);
  }

  protected override recover(slot: number, threadId: number): void {
    super.recover(slot, threadId);
    this.preparationOn(this.shared.memory, slot).recover();
  }

  private preparationOn(memory: Memory, slot = this.state.slot): Preparation {
    return new Preparation(memory, this.shared.cells.more, slot);
  }

  /** The name of the holds' session, unless that is prepared. */
  private unprepared(options: WaitOptions | undefined): Name | undefined {
    if (options !== undefined) checkWaitOptions(options);
    throwIfAborted(options);
    const name = encodeSession(this.state.session as Session);
    if (this.preparationOn(this.shared.memory).isPrepared(name)) return undefined;
    this.lookAround();
    return name;
  }

  private async prepareWithHold(fn: Work, name: Name, options: WaitOptions | undefined): Promise<void> {
    this.addHold();
    try {
      await this.whenNeeded(name, options, () => this.work(fn, name, options));
    } finally {
      this.releaseHold();
    }
  }

  /** Waits until the session is prepared, or for `work` if that falls to this call. */
  private whenNeeded(name: Name, options: WaitOptions | undefined, work: () => Promise<void>): Promise<void> {
    const memory = new AsyncMemory(this.shared.newMemory());
    const preparation = this.preparationOn(memory);
    const waiters = new WaitList<undefined, undefined>({
      timeoutError: (_, timeout) => this.unpreparedError(timeout),
      serve: () => memory.giveUp(),
    });
    const waiter = waiters.add(undefined, options);
    let need: Need | undefined;
    let working: Promise<void> | undefined;
    const wait = (): boolean => {
      need = preparation.wait(name);
      return need !== "gave-up";
    };
    memory.start(wait, (isMet, error) => {
      if (error !== undefined) waiters.failAll(error);
      if (!isMet) return;
      // The limits end before `fn` starts, since it may abort its own signal. It starts at once, so that no blocking call
      // can come between taking the job and doing it.
      waiter.succeed(undefined);
      if (need === "to-prepare") working = work();
    });
    if (options?.timeout === 0 && waiters.all.size > 0) {
      waiter.fail(this.unpreparedError(0));
      waiter.moveOn();
    }
    return waiter.promise.then(() => working);
  }

  private async work(fn: Work, name: Name, options: WaitOptions | undefined): Promise<void> {
    let prepared: Name | undefined;
    try {
      throwIfAborted(options);
      await fn(this.begin());
      prepared = name;
    } finally {
      this.preparationOn(this.shared.memory).finish(prepared);
    }
  }

  /** Returns the session that was prepared until now. */
  private begin(): Session | undefined {
    const { memory, cells } = this.shared;
    const key = this.preparationOn(memory).begin();
    return key === NOTHING ? undefined : readName(key, (index) => memory.load(tailOf(cells.more.name, index)));
  }

  private unpreparedError(timeout: number): Error {
    const { memory, cells, slots } = this.shared;
    const slot = memory.load(cells.more.preparer) - 1;
    const threadId = slot < 0 ? undefined : slots.threadOf(slot);
    const awaited = `session ${showSession(this.state.session as Session)} to be prepared`;
    return timedOut(timeout, awaited, threadId === undefined ? "" : `Thread ${threadId} is preparing it.`);
  }
}
