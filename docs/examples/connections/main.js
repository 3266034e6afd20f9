import { setTimeout as delay } from "node:timers/promises";
import { Semaphore } from "group-mutex";

const connections = new Semaphore(3);
let open = 0;
let most = 0;

const query = () =>
  connections.run(async () => {
    most = Math.max(most, ++open);
    await delay(5);
    open--;
  });

await Promise.all(Array.from({ length: 10 }, query));
console.log(most); // 3
