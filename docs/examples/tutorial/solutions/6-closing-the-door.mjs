import { Execution } from "group-mutex/model";

const fallsAsleep = ({ after }) => after.includes("sleep");
const endsTurn = ({ choices }) => choices?.includes("end-turn");

for (const turnIsOver of [false, true]) {
  const run = new Execution("lease", { threads: 3, aborts: false });
  run.runUntil({ thread: 0, session: 1 }, "critical");
  run.runUntil({ thread: 1, session: 2 }, fallsAsleep);
  // Its sleep times out, and it finds that the turn is over. It then closes the door, and sleeps again.
  if (turnIsOver) {
    while (!run.moves(1).some(endsTurn)) run.step(run.moves(1)[0]);
    run.step(run.moves(1).find(endsTurn));
    run.runUntil(1, fallsAsleep);
  }
  const joins = run.runUntil({ thread: 2, session: 1 }, "critical");
  console.log(`${turnIsOver ? "after" : "during"} the turn: T2 ${joins ? "joins T0" : "has to wait"}`);
}
