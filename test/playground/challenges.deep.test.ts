import { expect, test } from "vitest";
import { isRepair } from "../../src/playground/challenges/challenge.js";
import { challenges } from "../../src/playground/challenges/index.js";
import { fairRoom } from "../../src/playground/challenges/locks.js";
import { parseLink } from "../../src/playground/link.js";
import { ask } from "./jobs.js";

const setupOf = (id) => parseLink(`#challenge=${id}`).setup;

test.each(challenges.filter((each) => !isRepair(each)))(
  "the checker agrees that $id has its fault",
  async ({ id, breaks }) => {
    expect((await ask("search", setupOf(id), { property: breaks })).failure.property).toBe(breaks);
  },
);

test("a fair room whose ticket counter grows for ever is told which cell, and does not win", async () => {
  const code = fairRoom.replace(/if \(following === 0\).*/, "");
  const { result } = await ask("judge", { ...setupOf("fair-room"), code });
  expect(result).toMatchObject({ verdict: "incomplete", growing: { cell: "next" } });
});
