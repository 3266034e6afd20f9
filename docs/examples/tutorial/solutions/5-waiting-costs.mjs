import { Execution } from "group-mutex/model";

for (const name of ["ticket", "mcs"]) {
  const run = new Execution(name, { threads: 2 });
  run.runUntil(0, "critical");
  const costs = [10, 90, 900].map((steps) => {
    for (let step = 0; step < steps; step++) run.step(1);
    return run.passages[1].dsm;
  });
  console.log(`${name}, after 10, 100 and 1000 steps: ${costs.join(", ")}`);
}
