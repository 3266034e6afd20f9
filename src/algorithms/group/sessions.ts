/** The session of a thread that has no request. */
export const IDLE = 0;

/** Where a listing keeps a session and more in one variable, the session takes the low 15 bits of the word. */
const SESSION_BITS = 15;
export const MAX_SESSION = 2 ** SESSION_BITS - 1;

export const tagged = (session: number, tag: number): number => (tag << SESSION_BITS) | session;
export const sessionIn = (word: number): number => word & MAX_SESSION;
export const tagIn = (word: number): number => word >> SESSION_BITS;

/** Shows a tagged word in a trace, such as `(2, IN)`. */
export function formatTagged(nameOf: (tag: number) => string | undefined): (word: number) => string {
  return (word) => `(${sessionIn(word)}, ${nameOf(tagIn(word))})`;
}

/** Give it the result of one read. Two reads could see a conflict that never was. */
export const isFriendly = (theirs: number, mine: number): boolean => theirs === IDLE || theirs === mine;
