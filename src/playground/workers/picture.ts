import type { CellView, PassageRecord, ThreadView } from "../../model/run/execution.js";
import type { Violation } from "../../model/run/safety.js";
import type { StepEvent } from "../../model/run/step-event.js";
import { isRepair } from "../challenges/challenge.js";
import { challengeOf } from "../challenges/index.js";
import { type Offer, offersOf } from "../offers.js";
import type { Run } from "../scene.js";
import { type Facts, factsOf, type Lock } from "./lock.js";
import { rule } from "./referee.js";
import { Replay } from "./replay.js";

export interface ThreadPicture extends ThreadView {
  readonly offers: readonly Offer[];
  readonly passages: readonly PassageRecord[];
}

/** All that the page shows of a run at its present step. Plain JSON. */
export interface Picture {
  readonly facts: Facts;
  /** Of the whole schedule. */
  readonly events: readonly StepEvent[];
  readonly threads: readonly ThreadPicture[];
  readonly cells: readonly CellView[];
  readonly violation?: Violation;
  /** In a puzzle: whether its goal is met at this step, or else why not. */
  readonly won: boolean;
  readonly nudge?: string;
}

export interface Look {
  /** With every move written out, and in a puzzle with the finding that its goal asks for. */
  readonly run: Run;
  readonly picture: Picture;
  readonly misfit?: string;
}

/** Takes pictures of one lock's runs. */
export class Camera {
  private readonly whole: Replay;
  private readonly present: Replay;

  constructor(private readonly lock: Lock) {
    this.whole = new Replay(lock);
    this.present = new Replay(lock, true);
  }

  look({ at, ...asked }: Run): Look {
    const { setup, algorithm } = this.lock;
    const { events, execution: ended } = this.whole.follow(asked.schedule);
    const schedule = [...ended.schedule];
    const { execution } = this.present.follow(schedule.slice(0, at));

    const challenge = challengeOf(setup);
    const ruling = challenge && !isRepair(challenge) ? rule(challenge.breaks, this.whole) : undefined;
    const atEnd = at === schedule.length ? ruling : undefined;
    const won = atEnd?.finding !== undefined;
    const threads = Array.from({ length: setup.threads }, (_, thread) => ({
      ...execution.thread(thread),
      stack: execution.nextStack(thread),
      offers: won ? [] : offersOf(execution, thread, algorithm.kind === "group"),
      passages: execution.passages.filter((passage) => passage.thread === thread),
    }));
    const facts = factsOf(setup, algorithm);
    const { violation } = execution;
    return {
      run: { schedule, at, finding: (ruling ?? asked).finding },
      picture: { facts, events, threads, cells: execution.memory(), violation, won, nudge: atEnd?.nudge },
    };
  }
}
