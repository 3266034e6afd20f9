import { setTimeout as delay } from "node:timers/promises";
import { KeyedLock } from "group-mutex";

const accounts = new KeyedLock();
const balances = { ada: 100, bob: 100, cy: 100 };

// Both accounts are taken at once, so transfers in opposite directions cannot deadlock.
const transfer = (from, to, amount) =>
  accounts.run([from, to], async () => {
    const [fromBefore, toBefore] = [balances[from], balances[to]];
    await delay(1);
    balances[from] = fromBefore - amount;
    balances[to] = toBefore + amount;
  });

await Promise.all([transfer("ada", "bob", 30), transfer("bob", "ada", 10), transfer("bob", "cy", 5)]);
console.log(balances); // { ada: 80, bob: 115, cy: 105 }
