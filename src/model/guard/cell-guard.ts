import type { CellOptions, Declare } from "../../memory/layout.js";
import type { Cell } from "../../memory/memory.js";
import { isIndex, shown, slip } from "./slip.js";

/** Added to the cells of a user's file, so that a thread's number or a value is never taken for one. */
const OWN_BASE = 1_000_000;

/** Hands an algorithm its cells, and knows them when they come back. */
export class CellGuard {
  /** The number of declared cells, once the layout is known. */
  size = 0;
  private readonly base: number;
  /** Cell -1 is the first of these mistakes, and so on. Working out such a cell is harmless, and using it is not. */
  private readonly strays: string[] = [];

  constructor(
    private readonly threads: number,
    private readonly isOwn: boolean,
  ) {
    this.base = isOwn ? OWN_BASE : 0;
  }

  /** The position in memory of what the algorithm passed to `method` as a cell. */
  positionOf(method: string, cell: Cell): Cell {
    if (typeof cell === "number" && isIndex(cell - this.base, this.size)) return cell - this.base;
    const stray = typeof cell === "number" && this.strays[-1 - cell];
    const hint = typeof cell === "function" ? " Call it with the thread or the index, as in wants(me)." : "";
    return slip(stray || `memory.${method} needs a declared cell first, not ${shown(cell)}.${hint}`);
  }

  wrap(declare: Declare): Declare {
    const { base, threads } = this;
    return {
      global: (name, options) => base + declare.global(name, this.checked(name, options)),
      globalArray: (name, length, options) => {
        const at = declare.globalArray(name, requireLength(name, length), this.checked(name, options));
        return callOnly(name, (index) =>
          isIndex(index, length) ? base + at(index) : this.stray(name, [index], [length]),
        );
      },
      perThread: (name, options) => {
        const at = declare.perThread(name, this.checked(name, options));
        return callOnly(name, (thread) =>
          isIndex(thread, threads) ? base + at(thread) : this.stray(name, [thread], [threads]),
        );
      },
      perThreadArray: (name, length, options) => {
        const at = declare.perThreadArray(name, requireLength(name, length), this.checked(name, options));
        return callOnly(name, (thread, index) =>
          isIndex(thread, threads) && isIndex(index, length)
            ? base + at(thread, index)
            : this.stray(name, [thread, index], [threads, length]),
        );
      },
      scope: (prefix) => this.wrap(declare.scope(prefix)),
    };
  }

  /** On real memory an index out of range would land on a neighbour. */
  private stray(name: string, indices: readonly unknown[], lengths: readonly number[]): Cell {
    const ranges = lengths.map((length) => `0 to ${length - 1}`).join(", and ");
    const message = `There is no cell ${name}(${indices.map(shown).join(", ")}): ${name} takes ${ranges}.`;
    if (!this.strays.includes(message)) this.strays.push(message);
    return -1 - this.strays.indexOf(message);
  }

  private checked(name: string, options: CellOptions = {}): CellOptions {
    if (typeof name !== "string") slip(`A cell needs a name first, not ${shown(name)}.`);
    if (typeof options !== "object") slip(`The options of ${name} must be like { initial: 1 }, not ${shown(options)}.`);
    const { initial = 0, format, ...others } = options ?? {};
    const [unknown] = Object.keys(others);
    if (unknown && this.isOwn) slip(`${name} has an option ${unknown}. The options are initial and format.`);
    if (format !== undefined && typeof format !== "function") slip(`The format of ${name} must be a function.`);
    const whole = (value: number): number =>
      Number.isInteger(value) ? value : slip(`The initial value of ${name} must be an integer, not ${shown(value)}.`);
    if (typeof initial !== "function") return { initial: whole(initial), format };
    // Now, while the declaration is still on the stack.
    whole(initial(0));
    return { initial: (index) => whole(initial(index)), format };
  }
}

function requireLength(name: string, length: number): number {
  return Number.isInteger(length) && length >= 0
    ? length
    : slip(`The array ${name} needs a length, not ${shown(length)}.`);
}

/** Makes `at[0]` an error, whether read or assigned. The trap is in the prototype, so calls are as fast as before. */
function callOnly<At extends (thread: number, index: number) => Cell>(name: string, at: At): At {
  const refuse = (key: string): never =>
    slip(
      `${name} is a function that gives a cell, not an array. In place of ${name}[${key}], pass ${name}(${key}) to memory.load or memory.store.`,
    );
  const isIndexLike = (key: string | symbol): key is string =>
    typeof key === "string" && /^(-?\d|undefined$|NaN$)/.test(key);
  const trap: ProxyHandler<object> = {
    get: (target, key, receiver) => (isIndexLike(key) ? refuse(key) : Reflect.get(target, key, receiver)),
    set: (target, key, value, receiver) => (isIndexLike(key) ? refuse(key) : Reflect.set(target, key, value, receiver)),
  };
  return Object.setPrototypeOf(at, new Proxy(Function.prototype, trap));
}
