import { GroupMutex, KeyedLock, Mutex, Semaphore } from "group-mutex";

export { waysInto } from "./shared.js";

/** The classes, each set up to let one hold in at a time through `waysInto`. */
export const oneAtATime = [
  { kind: "Mutex", create: () => new Mutex() },
  { kind: "GroupMutex", create: () => new GroupMutex() },
  { kind: "KeyedLock", create: () => new KeyedLock() },
  { kind: "Semaphore", create: () => new Semaphore(1) },
];
