import { Execution } from "group-mutex/model";

const run = new Execution("bakery", { threads: 2 });
// Each raises its flag, reads the other's ticket, and writes its own.
run.run([0, 1, 0, 1, 0, 1]);
console.log(`tickets: ${run.read("ticket[0]")} and ${run.read("ticket[1]")}`);

const fate = (thread) => `thread ${thread} ${run.runUntil(thread, "critical") ? "goes in" : "waits"}`;
run.run([0, 1]); // Both lower their flags.
console.log(`${fate(1)}, and ${fate(0)}`);
