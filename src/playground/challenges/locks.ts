// The locks that the page offers as code are the tutorial's files, so each can be checked from a terminal too.
export { default as doorbell } from "../../../docs/examples/tutorial/locks/doorbell.mjs?raw";
export { default as lookThenTake } from "../../../docs/examples/tutorial/locks/look-then-take.mjs?raw";
export { default as lostTicket } from "../../../docs/examples/tutorial/locks/lost-ticket.mjs?raw";
export { default as packedRoom } from "../../../docs/examples/tutorial/locks/packed-room.mjs?raw";
export { default as peterson } from "../../../docs/examples/tutorial/locks/peterson.mjs?raw";
export { default as room } from "../../../docs/examples/tutorial/locks/room.mjs?raw";
export { default as spinLock } from "../../../docs/examples/tutorial/locks/spin-lock.mjs?raw";
export { default as ticketLock } from "../../../docs/examples/tutorial/locks/ticket-lock.mjs?raw";
export { default as twoFlags } from "../../../docs/examples/tutorial/locks/two-flags.mjs?raw";
export { default as fairRoom } from "../../../docs/examples/tutorial/solutions/fair-room.mjs?raw";
export { default as sleepingLock } from "../../../docs/examples/tutorial/solutions/sleeping-lock.mjs?raw";
