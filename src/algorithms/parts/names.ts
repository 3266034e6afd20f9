import { EXCLUSIVE_SESSION } from "../algorithm.js";

/** A session or a key as shared memory holds it. Two are the same only if every word is; `key` fixes the tail's length. */
export type Name = { readonly key: number; readonly tail: readonly number[] };

export const NO_TAIL: readonly number[] = [];

/** The exclusive session. */
export const ALONE: Name = { key: EXCLUSIVE_SESSION, tail: NO_TAIL };
