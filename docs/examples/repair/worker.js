import { Mutex } from "group-mutex";
import { Piscina } from "piscina";
import { balances, rollBack, transfer } from "./ledger.js";

const { handle, ledger } = Piscina.workerData;
const lock = Mutex.from(handle);

export default ({ amount, stuck }) =>
  lock.run((hold) => {
    const found = balances(ledger);
    if (hold.abandoned) {
      rollBack(ledger);
      hold.markConsistent();
    }
    transfer(ledger, amount, stuck && (() => hang(stuck)));
    return { abandoned: hold.abandoned, found, left: balances(ledger) };
  });

function hang(stuck) {
  Atomics.store(stuck, 0, 1);
  Atomics.notify(stuck, 0);
  for (;;);
}
