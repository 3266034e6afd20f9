import type * as Channels from "node:diagnostics_channel";
import type * as Modules from "node:module";
import type * as Performance from "node:perf_hooks";
import type * as Threads from "node:worker_threads";

/** Node, Bun and Deno have one; a browser does not. */
export const hostProcess: NodeJS.Process | undefined = (globalThis as { process?: NodeJS.Process }).process;

export interface Builtins {
  "node:diagnostics_channel": typeof Channels;
  "node:module": typeof Modules;
  "node:perf_hooks": typeof Performance;
  "node:worker_threads": typeof Threads;
}

/** Raise this with any change to a layout, to the meaning of a word, or to an object that two builds share. */
export const LAYOUT_VERSION = 5;

/** State that must exist once in a thread, however many builds or copies of this version are loaded. */
export function oncePerThread<State>(name: string, create: () => State): State {
  const key = Symbol.for(`group-mutex.${name}.${LAYOUT_VERSION}`);
  if (!(key in globalThis)) Object.defineProperty(globalThis, key, { value: create() });
  return Reflect.get(globalThis, key) as State;
}

/** Node before 20.16 has no `getBuiltinModule`, so the package's entries for Node import these and put them here. */
export const imported: Partial<Builtins> = oncePerThread("builtins", () => ({}));

/** Undefined in a browser. Reached this way so that one build serves every runtime. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return imported[name] ?? (hostProcess?.getBuiltinModule?.(name) as Builtins[Name] | undefined);
}

/** Not from `Math.random`, which tests often replace. */
export const randomWord = (): number => crypto.getRandomValues(new Int32Array(1))[0] as number;

export function warn(message: string): void {
  if (hostProcess?.emitWarning) hostProcess.emitWarning(message, "GroupMutexWarning");
  else console.warn(message);
}
