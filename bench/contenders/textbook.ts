import { type Contender, guarded, READ_SESSION } from "./contender.js";

/** In 32-bit words: a pair of cache lines, as the library pads its own blocks. */
const BLOCK = 32;

const sharedBlocks = (blocks: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * BLOCK * blocks));

const FREE = 0;
const HELD = 1;
const CONTENDED = 2;

/** The three-state mutex on one word, with no guard object, fairness or checks. */
export const futex: Contender<Int32Array> = {
  kind: "mutex",
  create: () => sharedBlocks(1),
  attach: (word) => ({
    blocking: (inside) => () => {
      if (Atomics.compareExchange(word, 0, FREE, HELD) !== FREE) {
        while (Atomics.exchange(word, 0, CONTENDED) !== FREE) Atomics.wait(word, 0, CONTENDED);
      }
      inside();
      if (Atomics.exchange(word, 0, FREE) === CONTENDED) Atomics.notify(word, 0, 1);
    },
  }),
};

const STATE = 0;
const SLEEPERS = 1;
const WRITING = -1;

function sleepWhile(words: Int32Array, state: number): void {
  Atomics.add(words, SLEEPERS, 1);
  Atomics.wait(words, STATE, state);
  Atomics.sub(words, SLEEPERS, 1);
}

function wakeSleepers(words: Int32Array): void {
  if (Atomics.load(words, SLEEPERS) > 0) Atomics.notify(words, STATE);
}

const HOLDER_BITS = 16;
const HOLDERS = 2 ** HOLDER_BITS - 1;

/** A group lock on one word: the session and a count of its holders. A busy session keeps the others out for ever. */
export const unfairGroup: Contender<Int32Array> = {
  kind: "group",
  create: () => sharedBlocks(1),
  attach(words) {
    function acquire(session: number): void {
      for (;;) {
        const seen = Atomics.load(words, STATE);
        const holders = seen & HOLDERS;
        if (holders > 0 && seen >> HOLDER_BITS !== session) sleepWhile(words, seen);
        else if (Atomics.compareExchange(words, STATE, seen, (session << HOLDER_BITS) + holders + 1) === seen) return;
      }
    }
    return {
      blocking: (inside) => (session) => {
        acquire(session as number);
        inside();
        if ((Atomics.sub(words, STATE, 1) & HOLDERS) === 1) wakeSleepers(words);
      },
    };
  },
};

/** A count of readers, which is -1 while a writer holds it. It notifies only when somebody sleeps. */
export const counterRwLock: Contender<Int32Array> = {
  kind: "read-write",
  create: () => sharedBlocks(1),
  attach(words) {
    function acquire(reads: boolean): void {
      for (;;) {
        const seen = Atomics.load(words, STATE);
        if (reads ? seen === WRITING : seen !== 0) sleepWhile(words, seen);
        else if (Atomics.compareExchange(words, STATE, seen, reads ? seen + 1 : WRITING) === seen) return;
      }
    }
    return {
      blocking: (inside) => (session) => {
        const reads = session === READ_SESSION;
        acquire(reads);
        inside();
        const share = reads ? 1 : WRITING;
        if (Atomics.sub(words, STATE, share) === share) wakeSleepers(words);
      },
    };
  },
};

const NEXT_TICKET = 0;
const SESSION = 0;
const TICKET = 1;

/** `bakery-gme-faa` straight on `Atomics`: the yardstick for what the library's layers cost. It ignores wrap-around. */
export const inlinedBakery = (maxThreads: number | undefined): Contender<Int32Array> => ({
  kind: "group",
  create: ({ threads }) => sharedBlocks(1 + Math.max(threads, maxThreads ?? 0)),
  attach(words, thread) {
    const mine = BLOCK * (1 + thread);
    const end = words.length;
    return {
      blocking: (inside) => (session) => {
        Atomics.store(words, mine + SESSION, session as number);
        const ticket = Atomics.add(words, NEXT_TICKET, 1) + 1;
        Atomics.store(words, mine + TICKET, ticket);
        for (let other = BLOCK; other < end; other += BLOCK) {
          while (other !== mine) {
            const theirs = Atomics.load(words, other + SESSION);
            if (theirs === 0 || theirs === session || Atomics.load(words, other + TICKET) > ticket) break;
            Atomics.wait(words, other + SESSION, theirs, 0.01);
          }
        }
        inside();
        Atomics.store(words, mine + TICKET, 0);
        Atomics.store(words, mine + SESSION, 0);
      },
    };
  },
});

/** No lock at all, to show that the exclusion check can fail. */
export const noLock: Contender<undefined> = {
  kind: "group",
  create: () => undefined,
  attach: () => ({
    blocking: (inside) => inside,
    async: guarded(
      () => Promise.resolve(),
      () => {},
    ),
  }),
};
