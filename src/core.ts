export { LockError, type LockErrorCode } from "./locks/calls/errors.js";
export { EXCLUSIVE, type Session } from "./locks/calls/session.js";
export type {
  GroupHold,
  Hold,
  Key,
  KeyOptions,
  Lockable,
  LockHandle,
  LockOptions,
  LockState,
  WaitOptions,
  Watchable,
} from "./locks/calls/types.js";
export { Condition } from "./locks/classes/condition.js";
export { GroupMutex } from "./locks/classes/group-mutex.js";
export { KeyedLock } from "./locks/classes/keyed-lock.js";
export { Mutex } from "./locks/classes/mutex.js";
export { RwLock } from "./locks/classes/rw-lock.js";
export { Semaphore } from "./locks/classes/semaphore.js";
export { SessionQueue } from "./locks/classes/session-queue.js";
