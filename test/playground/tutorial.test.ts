import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { challenges } from "../../src/playground/challenges/index.js";
import { root } from "../support/process.js";
import { open } from "./jobs.js";
import { everything, isQuick, lessons, SOLUTION, testTranscripts, transcriptsIn } from "./lessons.js";

const numbered = Object.keys(lessons).filter((name) => /^\d/.test(name));
const linksIn = (text) => [...text.matchAll(/\(http:\/\/127\.0\.0\.1:7420\/(#[^)]+)\)/g)].map(([, link]) => link);
const transcripts = transcriptsIn(everything);

testTranscripts(transcripts.filter(isQuick));

test("every program is run by a lesson", () => {
  const programs = readdirSync(new URL("docs/examples/tutorial", root), { recursive: true }).filter((name) =>
    /^(solutions.)?\d/.test(name),
  );
  expect(programs.length).toBeGreaterThan(10);
  expect(programs.filter((name) => !transcripts.some(([command]) => command.includes(name)))).toEqual([]);
});

test.each(numbered)("every exercise of %s has a solution that is run above", (name) => {
  const [, ...exercises] = lessons[name].split("**Try it.**");
  expect(exercises).not.toEqual([]);
  for (const exercise of exercises) {
    expect(transcriptsIn(exercise.match(SOLUTION)?.[0] ?? "")).not.toEqual([]);
  }
});

test("every link to the playground opens whole", async () => {
  for (const link of linksIn(everything)) expect((await open(link)).misfit, link).toBeUndefined();
});

test("each challenge and its lesson link to each other, and every lesson has one", () => {
  for (const { id, lesson } of challenges) expect(linksIn(lessons[`${lesson}.md`])).toContain(`#challenge=${id}`);
  expect(new Set(challenges.map(({ lesson }) => `${lesson}.md`))).toEqual(new Set(numbered));
});
