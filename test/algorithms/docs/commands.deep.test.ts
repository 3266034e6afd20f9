import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { faults } from "../../../src/algorithms/printed/index.js";
import { checkArguments } from "./tables.js";

const cli = fileURLToPath(new URL("../../../dist/cli.js", import.meta.url));

test.each(faults)("the command that docs/faults.md gives for $id shows it", (fault) => {
  const { status, stdout } = spawnSync(process.execPath, [cli, ...checkArguments(fault), "--json"], {
    encoding: "utf8",
    timeout: 600_000,
  });
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ fault: fault.id, failure: { property: fault.violates } });
});
