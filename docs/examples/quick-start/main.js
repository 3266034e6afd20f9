import { GroupMutex } from "group-mutex";
import { Piscina } from "piscina";

const lock = new GroupMutex();
const pool = new Piscina({
  filename: new URL("./worker.js", import.meta.url).href,
  workerData: { lock: lock.handle },
});
console.log(await Promise.all(["ada", "bob", "ada"].map((tenant) => pool.run(tenant))));
