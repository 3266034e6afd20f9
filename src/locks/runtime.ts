/** Node and Bun have one; a browser does not. Reached this way so that the library imports no built-in module. */
export const hostProcess: NodeJS.Process | undefined = (globalThis as { process?: NodeJS.Process }).process;

function findThreadId(): number {
  const threads = hostProcess?.getBuiltinModule?.("node:worker_threads");
  if (threads !== undefined) return threads.threadId;
  // Node before 20.16 tells it only in a diagnostic report.
  const report = hostProcess?.report?.getReport() as { header?: { threadId?: number } } | undefined;
  return report?.header?.threadId ?? Math.floor(Math.random() * 2 ** 30);
}

let threadId: number | undefined;

export function currentThreadId(): number {
  threadId ??= findThreadId();
  return threadId;
}

/** State that must exist once in a thread, even if both the ESM and the CJS build are loaded. */
export function oncePerThread<State>(name: string, create: () => State): State {
  const key = Symbol.for(`group-mutex.${name}`);
  if (!(key in globalThis)) Object.defineProperty(globalThis, key, { value: create() });
  return Reflect.get(globalThis, key) as State;
}
