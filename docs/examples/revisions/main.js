// A git working tree shows one revision at a time. A pool reads files from it at three. It needs git on the PATH.
import { rmSync } from "node:fs";
import { GroupMutex, SessionQueue } from "group-mutex";
import { Piscina } from "piscina";
import { createRepository } from "./repository.js";

const prices = {
  v1: { tea: "2.00", coffee: "3.00", cocoa: "2.50", juice: "4.00" },
  v2: { tea: "2.20", coffee: "3.40", cocoa: "2.60", juice: "4.10" },
  v3: { tea: "2.50", coffee: "3.90", cocoa: "2.80", juice: "4.50" },
};
const tree = createRepository(prices);

const lock = new GroupMutex();
const pool = new Piscina({
  filename: new URL("./worker.js", import.meta.url).href,
  workerData: { lock: lock.handle, tree },
  minThreads: 4,
  maxThreads: 4,
});
const queue = new SessionQueue({ concurrency: pool.maxThreads });
const read = (revision, file) => queue.run(revision, () => pool.run({ revision, file }));

try {
  // Each read asks for another revision than the one before it.
  const files = Object.keys(prices.v1);
  const history = (file) => Promise.all(Object.keys(prices).map((revision) => read(revision, file)));
  const histories = await Promise.all(files.map(history));

  for (const [index, reads] of histories.entries())
    console.log(`${files[index]}: ${reads.map(({ text }) => text).join(", ")}`);
  const reads = histories.flat();
  console.log(`${reads.length} reads, ${reads.filter(({ checkedOut }) => checkedOut).length} checkouts`);
} finally {
  await pool.destroy();
  rmSync(tree, { recursive: true });
}
