import { parseArgs } from "node:util";
import { UsageError } from "./usage-error.js";

/** A flag with no `value`, which is the placeholder that `--help` shows, is a switch. */
export type FlagTable = Readonly<Record<string, { readonly value?: string; readonly help: string }>>;

/** The flags of one command line. Each getter gives undefined for a flag that is absent, and refuses a bad value. */
export class Flags {
  readonly positionals: string[] = [];
  private readonly values = new Map<string, string[]>();

  constructor(args: readonly string[], table: FlagTable) {
    const types = Object.entries(table).map(([name, { value }]) => [name, { type: value ? "string" : "boolean" }]);
    const { tokens } = parseArgs({ args: [...args], options: Object.fromEntries(types), strict: false, tokens: true });
    for (const token of tokens) {
      if (token.kind === "positional") this.positionals.push(token.value);
      if (token.kind !== "option") continue;
      const { name, rawName, value, inlineValue } = token;
      if (!Object.hasOwn(table, name)) throw new UsageError(`Unknown flag ${rawName}. Try --help.`);
      if (table[name]?.value === undefined) {
        if (value !== undefined) throw new UsageError(`${rawName} takes no value.`);
      } else if (!value || (value.startsWith("--") && !inlineValue)) throw new UsageError(`${rawName} needs a value.`);
      this.values.set(name, [...this.each(name), value ?? ""]);
    }
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  /** For a pair such as `--aborts` and `--no-aborts`. */
  toggle(name: string): boolean | undefined {
    this.refuseTogether(name, `no-${name}`);
    if (this.has(name)) return true;
    return this.has(`no-${name}`) ? false : undefined;
  }

  text(name: string): string | undefined {
    return this.each(name).at(-1);
  }

  /** Every value of a flag that may be repeated. */
  each(name: string): string[] {
    return this.values.get(name) ?? [];
  }

  list(name: string): string[] | undefined {
    return this.text(name)?.split(",");
  }

  integer(name: string, least: number, most?: number): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : toInteger(name, text, least, most);
  }

  integers(name: string, least: number, most?: number): number[] | undefined {
    return this.list(name)?.map((text) => toInteger(name, text, least, most));
  }

  amount(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (!/^(\d+\.?\d*|\.\d+)$/.test(text))
      throw new UsageError(`--${name} must be a number of at least 0, not "${text}".`);
    return Number(text);
  }

  oneOf<const Value extends string>(name: string, allowed: readonly Value[]): Value | undefined {
    const text = this.text(name);
    if (text === undefined || allowed.includes(text as Value)) return text as Value | undefined;
    throw new UsageError(`--${name} must be ${allowed.join(" or ")}, not "${text}".`);
  }

  /** Refuses `name` beside any of `others`, rather than ignore one of them. */
  refuseTogether(name: string, ...others: string[]): void {
    const other = this.has(name) ? others.find((each) => this.has(each)) : undefined;
    if (other !== undefined) throw new UsageError(`--${name} and --${other} cannot be used together.`);
  }
}

function toInteger(name: string, text: string, least: number, most?: number): number {
  const value = /^\d[\d_]*$/.test(text) ? Number(text.replaceAll("_", "")) : Number.NaN;
  if (Number.isSafeInteger(value) && value >= least && value <= (most ?? value)) return value;
  const range = most === undefined ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new UsageError(`--${name} must be a whole number ${range}, not "${text}".`);
}
