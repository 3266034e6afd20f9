import { expect, test } from "vitest";
import { parseLink } from "../../src/playground/link.js";
import { open } from "./jobs.js";
import samples from "./released-links.json";

// The samples were made with version 0.1.0. Each has the cells that were not 0 after its last step.

/** The algorithms whose steps have changed since. */
const CHANGED = ["lease", "dh-fcfs"];
const hasChanged = ({ link }) => CHANGED.includes(parseLink(link).setup.algorithm);

test.each(samples.filter((sample) => !hasChanged(sample)))(
  "released link %# opens as it did",
  async ({ link, memory }) => {
    const { schedule, at, finding } = parseLink(link);
    const { run, misfit } = await open(link);
    expect(misfit).toBeUndefined();
    expect([run.schedule.length, run.at, run.finding]).toEqual([
      schedule.length,
      at,
      finding && expect.objectContaining({ property: finding.property }),
    ]);
    const { cells } = (await open(link.replace(/&at=\d+/, ""))).picture;
    expect(cells.flatMap(({ name, value }) => (value === 0 ? [] : `${name}=${value}`)).join(" ")).toBe(memory);
  },
);

test.each(samples.filter(hasChanged))(
  "released link %# keeps its settings, and its steps as far as they fit",
  async ({ link }) => {
    const fields = new URLSearchParams(link.slice(1));
    const { setup, run, misfit, picture } = await open(link);
    expect(setup).toMatchObject({
      algorithm: fields.get("algorithm") ?? "lease",
      aborts: true,
      sleeps: fields.has("sleeps"),
    });
    expect(picture.threads).toHaveLength(Number(fields.get("threads")));

    const { schedule, finding } = parseLink(link);
    const kept = run.schedule.length;
    expect(run.schedule).toMatchObject(schedule.slice(0, kept));
    if (kept < schedule.length) expect(misfit).toContain(`From step ${kept + 1} of ${schedule.length}`);
    else expect(misfit === undefined).toBe(run.finding?.property === finding?.property);
  },
);

test.each([
  ["a move that is not on offer", "#algorithm=bakery&threads=3&steps=0.0.1g.0&shows=fcfs", 2],
  ["a request by a thread that is not idle", "#algorithm=bakery&threads=3&steps=0s1.0.0.0s1.0", 3],
  ["a thread that is not there", "#algorithm=bakery&threads=3&steps=0.5", 1],
])("a link stops fitting at %s", async (_, link, kept) => {
  const { setup, run, misfit } = await open(link);
  expect(misfit).toMatch(new RegExp(`^From step ${kept + 1} of \\d, this link no longer fits bakery`));
  expect([setup.threads, run.schedule.length, run.at, run.finding]).toEqual([3, kept, kept, undefined]);
});

test.each(["shows=exclusion", "shows=fcfs", "shows=deadlock-freedom&loop=2", "shows=starvation-freedom&loop=1"])(
  "a link that claims %s of steps that do not show it is not believed",
  async (claim) => {
    const { run, misfit } = await open(`#algorithm=bakery&steps=0.1&${claim}`);
    expect(misfit).toContain("no longer break");
    expect(run).toEqual({ schedule: [expect.anything(), expect.anything()], at: 2 });
  },
);
