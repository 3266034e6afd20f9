import type { Setup } from "../scene.js";
import type { Challenge } from "./challenge.js";
import * as locks from "./locks.js";

const GO_ROUND = "To show that it lasts for ever, step each waiting thread until the run is back where it was.";

/** In the order in which they are meant to be played. */
export const challenges: readonly Challenge[] = [
  {
    id: "look-then-take",
    title: "Look, then take",
    lesson: "2-compare-and-swap",
    story:
      "A lock should let one thread at a time inside: past `enter`, and not yet at `exit`. This one is broken. " +
      "Two threads run its code, and you decide which takes the next step.",
    task: "Get both threads inside.",
    hint: "Looking and taking are two steps. What if T1 looks after T0 has looked, but before T0 takes?",
    moral: "Both threads read 0 before either wrote 1. What a thread has read may be out of date by its next step.",
    settings: { code: locks.lookThenTake },
    breaks: "exclusion",
    solution: "0.1.0.1",
  },
  {
    id: "lost-update",
    title: "A lost update",
    lesson: "1-lost-update",
    story: "Each thread takes a numbered ticket, as in a shop, and goes in when `serving` shows its number.",
    task: "Get both threads inside.",
    hint: "Two threads with the same ticket are called together. Adding 1 to `next` takes a read and a write.",
    moral:
      "Both threads added 1 to `next`, and it went up by only 1: one update was lost. " +
      "`memory.fetchAdd` reads and writes in one step, so it loses none.",
    settings: { code: locks.lostTicket },
    breaks: "exclusion",
    solution: "0.1.0.1.0.1",
  },
  {
    id: "two-flags",
    title: "After you",
    lesson: "4-fairness",
    story:
      "Each thread raises its flag first and looks afterwards, so two are never inside together. " +
      "But a lock can also fail by letting nobody in. That is a deadlock.",
    task: `Make both threads wait for ever. ${GO_ROUND}`,
    hint: "Raise both flags before either thread looks. Then let each look once.",
    moral: "Each thread waits for the other's flag to come down, and neither will lower its own.",
    settings: { code: locks.twoFlags },
    breaks: "deadlock-freedom",
    solution: "0.1.0.1",
  },
  {
    id: "lost-wake-up",
    title: "A lost wake-up",
    lesson: "3-sleeping",
    story:
      "A thread that finds this lock taken goes to sleep, and a thread that leaves rings a bell. " +
      "The bell wakes only those who are asleep at that moment.",
    task: "Leave one thread asleep, with the lock free and the other thread idle.",
    hint: "Let T1 find the lock taken, and stop it just before it sleeps. Then let T0 leave.",
    moral:
      "The bell rang after the waiter had decided to sleep, but before it slept. Unless the other thread comes back, it never wakes.",
    settings: { code: locks.doorbell },
    breaks: "deadlock-freedom",
    solution: "0.1.0.0.1",
  },
  {
    id: "starvation",
    title: "Always unlucky",
    lesson: "4-fairness",
    story:
      "Compare-and-swap looks and takes in one step, so this lock is safe, and somebody always gets in. " +
      "But a thread that keeps trying may never be that somebody. It starves.",
    task: "Starve a thread: bring the run back to where it was, after one thread has had the lock and the other has tried in vain.",
    hint: "Step T1 only while T0 is inside. Let T0 leave and come straight back.",
    moral: "Both threads keep moving, and one of them still never gets in. The lock does not remember who was waiting.",
    settings: { code: locks.spinLock },
    breaks: "starvation-freedom",
    solution: "0.1.0.0.1",
  },
  {
    id: "room",
    title: "A room with a topic",
    lesson: "6-sessions",
    story:
      "This is a group lock. Each request names a session, the topic that it wants to talk about. " +
      "Threads of one session may be inside together, and threads of different sessions may not.",
    task: "Get two different sessions inside together.",
    hint: "Start T0 with Session 1 and T1 with Session 2. When does the room stop looking empty?",
    moral: "It is look, then take, again: both threads saw an empty room before either had counted itself.",
    settings: { code: locks.room },
    breaks: "exclusion",
    solution: "0s1.1s2.0.0.1.1",
  },
  {
    id: "store-buffer",
    title: "The store buffer",
    lesson: "8-why-atomics",
    story:
      "Peterson's lock is correct if every store is seen at once. A real processor keeps a plain store in its own " +
      "buffer for a while, where no other thread sees it. Here a store reaches memory only when you press Flush.",
    task: "Get both threads inside.",
    hint: "A thread may go on to its loads while its stores are still in its buffer. Must you flush at all?",
    moral:
      "Each thread read the other's flag while that flag was still in a buffer. " +
      "`Atomics.store` does not let a later load go ahead of it, which is why locks need `Atomics`.",
    settings: { code: locks.peterson, memory: "tso" },
    breaks: "exclusion",
    solution: "0.0.0.1.1.1",
  },
  {
    id: "repair-look-then-take",
    title: "Repair: look, then take",
    lesson: "2-compare-and-swap",
    story: "Now you write the code, and the checker tries every schedule of three threads against it.",
    task: "Edit the lock so that two threads are never inside together, and there is no deadlock.",
    hint:
      "`memory.compareAndSwap(taken, 0, 1)` writes 1 only if it finds 0, and returns what it found. " +
      "`memory.repeat(() => …)` tries until the function returns true.",
    moral: "With looking and taking in one step, no other thread can come between them.",
    settings: { code: locks.lookThenTake, threads: 3 },
    kind: "mutex",
    keeps: ["exclusion", "deadlock-freedom"],
    solution: locks.spinLock,
  },
  {
    id: "repair-wake-up",
    title: "Repair: the lost wake-up",
    lesson: "3-sleeping",
    story:
      "`memory.sleep(cell, expected, Infinity, false)` compares the cell with `expected` and falls asleep in one " +
      "step. If they differ, it returns at once.",
    task: "Edit the lock so that no wake-up is lost. Waiters must still sleep.",
    hint: "`bell` never changes, so comparing it tells a thread nothing. Which cell does change when the holder leaves?",
    moral: "The waker changes a cell and then notifies. The sleeper expects the value that made it decide to sleep.",
    settings: { code: locks.doorbell, threads: 3 },
    kind: "mutex",
    keeps: ["exclusion", "deadlock-freedom"],
    still: "sleeps",
    solution: locks.sleepingLock,
  },
  {
    id: "repair-two-flags",
    title: "Repair: after you",
    lesson: "4-fairness",
    story: "Two flags keep two threads apart, but deadlock when both are up. Something has to break the tie.",
    task: "Edit the lock so that it is safe and neither thread can starve. Use no atomic update: only `load` and `store`.",
    hint:
      "Add a global cell in which each thread writes its own number after raising its flag. " +
      "If both want in, the cell says who came last.",
    moral: "One shared cell breaks the tie, because one of two writes to it must come last. That is Peterson's lock.",
    settings: { code: locks.twoFlags },
    kind: "mutex",
    keeps: ["exclusion", "deadlock-freedom", "starvation-freedom"],
    onlyLoadsAndStores: true,
    solution: locks.peterson,
  },
  {
    id: "fair-room",
    title: "Repair: a fair room",
    lesson: "7-your-own-lock",
    story:
      "This room keeps its topic and its head count in one cell, which makes it safe. " +
      "But as long as friends keep arriving, a thread with another topic stays outside.",
    task: "Edit the lock so that none of three threads can starve. Threads of one session must still share the room.",
    hint:
      "Put lesson 4's ticket lock in front of the door, and release it as soon as you are in the room. " +
      "Copy its `exit` too, which keeps the counter from growing for ever.",
    moral:
      "A queue at the door stops friends from passing a waiting rival. The price is that they queue even with no rival about.",
    settings: { code: locks.packedRoom, threads: 3 },
    kind: "group",
    keeps: ["exclusion", "deadlock-freedom", "starvation-freedom"],
    still: "shares",
    solution: locks.fairRoom,
  },
  {
    id: "erased-wake-up",
    title: "In print: a deadlock",
    lesson: "5-local-spinning",
    story:
      "This is Huang and Chien's algorithm 2, as printed. `turn` says who is first in line. A thread with another " +
      "ahead of it waits until its own `permitted` is 1, and a thread that leaves sets everybody's.",
    task: `Make both threads wait for ever. ${GO_ROUND}`,
    hint:
      "With T0 inside, stop T1 just after it has read `turn`. Let T0 leave, ask again and start to wait. " +
      "What does T1 do next to the wake-up that T0 sent it?",
    moral:
      "One thread erased its wake-up after it had read `turn`, and waited for the other. By then the turn was its own, so the other waited for it.",
    settings: { algorithm: "em1", fault: "em1-deadlock", asPrinted: true },
    breaks: "deadlock-freedom",
    solution: "0.0.0.0.0.0.1.1.0.0.0.0.0.0.0.0.0.1.1.0.1",
  },
  {
    id: "fast-track",
    title: "In print: two inside",
    lesson: "7-your-own-lock",
    story:
      "This is Huang and Chien's algorithm 3, as printed. A thread that is woken, and finds that `turn` is its own, " +
      "takes a fast track: it goes in without looking at the others. The shortest win takes 40 steps.",
    task: "Get two of the three threads inside.",
    hint:
      "Near the end of `claim`, T1 reads `turn`, and then that thread's flag. Stop T1 between the two, when it has " +
      "read 2. Let T2 go through and wake T0. To get there, T1 must first have found T0 idle while T0 passed the turn to T2.",
    moral:
      "One thread saw that the owner of the turn was idle, and went in. But the owner had just sent a third down the fast track. " +
      "Faults that take three threads and 40 steps are what a model checker is for.",
    settings: { algorithm: "em2", fault: "em2-two-holders", asPrinted: true, threads: 3 },
    breaks: "exclusion",
    solution: "0.0.0.0.0.0.0.0.1.1.1.2.0.2.0.0.1.1.1.1.1.2.0.0.0.0.0.2.2.2.2.2.2.2.1.2.0.0.0.1",
  },
];

export const challengeOf = ({ challenge }: Partial<Setup>): Challenge | undefined =>
  challenges.find(({ id }) => id === challenge);
