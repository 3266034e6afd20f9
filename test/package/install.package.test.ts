import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { codeBlocks } from "../support/markdown.js";
import { findOnPath, output, root } from "../support/process.js";

const checkout = fileURLToPath(root);
const scratch = mkdtempSync(join(tmpdir(), "group-mutex-"));
const run = (cwd, command, ...args) => output(command, args, { cwd, timeout: 280_000 });
const bin = (name) => join(checkout, "node_modules/.bin", name);
let tarball = "";

async function project(name, ...packages) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), JSON.stringify({ name, private: true, type: "module" }));
  await run(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...packages);
  return folder;
}

const PLATFORM = `${process.platform}-${process.arch}`;
const LIBC = process.platform === "linux" ? "-glibc" : "";

/** Installs the package that holds a runtime's binary, so that no install script need run. */
async function fromNpm(spec, binary) {
  const folder = await project(spec.replace(/\W/g, ""), spec);
  return join(folder, "node_modules", spec.slice(0, spec.lastIndexOf("@")), binary);
}

/** Node's makers publish no binary on npm, so that copy is only for machines without micromamba. */
async function installNode(major) {
  if (!findOnPath("micromamba")) return fromNpm(`node-${PLATFORM}@${major}`, "bin/node");
  const home = join(scratch, `node-${major}`);
  const channel = ["--override-channels", "--channel", "conda-forge"];
  await run(scratch, "micromamba", "create", "--yes", "--quiet", "--prefix", home, ...channel, `nodejs=${major}`);
  return join(home, "bin/node");
}

async function runReadmeExample(folder) {
  for (const { file, code } of codeBlocks(join(checkout, "README.md"))) {
    if (file?.includes("quick-start")) writeFileSync(join(folder, file.split("/").at(-1)), code);
  }
  expect(await run(folder, process.execPath, "main.js")).toBe("[ 'served ada', 'served bob', 'served ada' ]\n");
}

beforeAll(async () => {
  await run(checkout, "npm", "pack", "--pack-destination", scratch);
  const { name, version } = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
  tarball = join(scratch, `${name}-${version}.tgz`);
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test("publint and attw find nothing", async () => {
  expect(await run(checkout, bin("publint"), "run", tarball, "--strict")).toContain("All good");
  expect(await run(checkout, bin("attw"), tarball)).toContain("No problems found");
});

describe("installed from the tarball", () => {
  let folder = "";
  beforeAll(async () => {
    folder = await project("from-tarball", tarball, "piscina@5");
    cpSync(new URL("./smoke.mjs", import.meta.url), join(folder, "smoke.mjs"));
  });

  test("it runs the README's example", () => runReadmeExample(folder));

  test.each([
    ["revisions", "12 reads, 3 checkouts"],
    ["tenants", "GroupMutex and SessionQueue: 0 wrong answers, 3 loads"],
    ["repair", "abandoned: true"],
  ])("it runs the example %s as the docs say", async (name, line) => {
    expect(await run(folder, process.execPath, `node_modules/group-mutex/docs/examples/${name}/main.js`)).toContain(
      line,
    );
  });

  test("its command checks a user's file", async () => {
    cpSync(join(folder, "node_modules/group-mutex/docs/examples/peterson.js"), join(folder, "peterson.js"));
    const printed = await run(folder, join(folder, "node_modules/.bin/group-mutex"), "check", "peterson.js", "--json");
    expect(JSON.parse(printed).verdict).toBe("pass");
  });

  test("its types accept right use and refuse wrong use", async () => {
    cpSync(new URL("./types.ts", import.meta.url), join(folder, "types.ts"));
    const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022"];
    expect(await run(folder, bin("tsc"), ...flags, "types.ts").catch((error) => error.stdout)).toBe("");
  });

  test("its types need neither the DOM's nor Node's", async () => {
    const compilerOptions = {
      strict: true,
      noEmit: true,
      module: "nodenext",
      target: "es2022",
      lib: ["es2022"],
      types: [],
    };
    cpSync(new URL("./types.ts", import.meta.url), join(folder, "bare.ts"));
    writeFileSync(join(folder, "bare.json"), JSON.stringify({ compilerOptions, files: ["bare.ts"] }));
    expect(await run(folder, bin("tsc"), "--project", "bare.json").catch((error) => error.stdout)).toBe("");
  });

  describe.each(["browser", "node"])("a Mutex from the core entry, bundled for %s", (platform) => {
    let bundle = "";
    beforeAll(async () => {
      const stdin = { contents: 'export { Mutex } from "group-mutex/core";', resolveDir: folder };
      const { outputFiles } = await build({ stdin, platform, bundle: true, minify: true, format: "esm", write: false });
      bundle = outputFiles[0].text;
    });

    // The goal, which is not met: the bundle is 20 kB. This turns red on the day that it is, and then replaces the next.
    test.fails("is at most 12 kB gzipped", () => expect(gzipSync(bundle).length).toBeLessThanOrEqual(12_000));
    test("does not grow", () => expect(gzipSync(bundle).length).toBeLessThanOrEqual(20_200));

    test("has no published algorithm and no other class's protocol", () => {
      expect(bundle).toContain("asleepOn");
      for (const name of ["yang-anderson", "maybeIdle", "maxWaiting"]) expect(bundle).not.toContain(name);
    });
  });

  test("it recovers under Jest, for replacement workers too, and Jest's fake timers end", async () => {
    cpSync(new URL("./jest.cjs", import.meta.url), join(folder, "recovery.test.cjs"));
    const jest = join(await project("jest", "jest@30"), "node_modules/.bin/jest");
    const printed = await run(folder, jest, "--json", "--config", '{"testRegex":"recovery.test.cjs","transform":{}}');
    expect(JSON.parse(printed)).toMatchObject({ success: true, numPassedTests: 3 });
  });

  test("it locks on this Node", async () => {
    expect(await run(folder, process.execPath, "smoke.mjs")).toBe("ok\n");
  });

  test.each([
    // The oldest supported version, which a mirror of conda-forge may lack.
    ["Node 20.0", () => fromNpm(`node-${PLATFORM}@20.0.0`, "bin/node"), /^v20\.0\./, []],
    ["Node 22", () => installNode(22), /^v22\./, []],
    ["Node 24", () => installNode(24), /^v24\./, []],
    ["Bun", () => fromNpm(`@oven/bun-${PLATFORM.replace("arm64", "aarch64")}@1`, "bin/bun"), /^1\./, []],
    ["Deno", () => fromNpm(`@deno/${PLATFORM}${LIBC}@2`, "deno"), /^deno 2\./, ["run", "--allow-all"]],
  ])("it locks on %s", async (_, install, printsVersion, flags) => {
    const runtime = await install();
    expect(await run(folder, runtime, "--version")).toMatch(printsVersion);
    expect(await run(folder, runtime, ...flags, "smoke.mjs")).toBe("ok\n");
  });
});

test("installed from a git URL, it runs the README's example", async () => {
  await runReadmeExample(await project("from-git", `git+file://${checkout}`, "piscina@5"));
});
