export type { AlgorithmInfo } from "./algorithms/algorithm.js";
export { type AlgorithmName, algorithms } from "./algorithms/catalogue.js";
export { LockError, type LockErrorCode } from "./locks/errors.js";
export { GroupMutex } from "./locks/group-mutex.js";
export type { Hold } from "./locks/hold.js";
export { Mutex } from "./locks/mutex.js";
export { RwLock } from "./locks/rw-lock.js";
export { EXCLUSIVE, type Session } from "./locks/session.js";
export type { Lockable, LockHandle, LockOptions, LockState, WaitOptions, Watchable } from "./locks/types.js";
