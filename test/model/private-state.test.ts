import { expect, test } from "vitest";
import { check } from "../../dist/model.js";
import clh from "../../docs/examples/clh.js";
import { runModule } from "../support/process.js";

test("the CLH lock of the docs keeps its node in a cell of its own, and has what it claims", () => {
  expect(check(clh)).toMatchObject({ verdict: "pass", properties: clh.guarantees });
});

test("kept in a variable, the node is refused, with the way to keep it", () => {
  const protocol = (memory, { busy, tail }, { me }) => {
    let mine = me;
    return {
      enter() {
        memory.store(busy(mine), 1);
        const ahead = memory.exchange(tail, mine);
        memory.until(() => memory.load(busy(ahead)) === 0);
        return ahead;
      },
      exit(ahead) {
        memory.store(busy(mine), 0);
        mine = ahead;
      },
    };
  };
  expect(() => check({ ...clh, protocol })).toThrow(/not deterministic.*perThread cell/);
});

test("on real threads the node passes with the slot, from one worker to the next", async () => {
  // After the first worker's one passage its first node is the tail, and a thread that took it again would wait for itself.
  const program = `
    import { once } from "node:events";
    import { Worker } from "node:worker_threads";
    import { Mutex } from "group-mutex";
    import algorithm from "./docs/examples/clh.js";

    const lock = new Mutex({ algorithm, maxThreads: 2 });
    const count = new Int32Array(new SharedArrayBuffer(4));
    const body = \`(async () => {
      const { handle, count, passages } = (await import("node:worker_threads")).workerData;
      const { Mutex } = await import("\${import.meta.resolve("group-mutex")}");
      const { default: algorithm } = await import("\${import.meta.resolve("./docs/examples/clh.js")}");
      const lock = Mutex.from(handle, { algorithm });
      for (let left = passages; left > 0; left--) lock.runSync(() => count[0]++);
      lock.close();
    })()\`;
    const work = (passages) => once(new Worker(body, { eval: true, workerData: { handle: lock.handle, count, passages } }), "exit");
    await work(1);
    await Promise.all([work(200), work(200)]);
    await work(1);
    console.log(count[0]);`;
  expect(Number(await runModule(program))).toBe(402);
});
