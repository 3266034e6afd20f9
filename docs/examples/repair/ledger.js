// Two accounts, and an undo record that says what they were before the transfer under way.
const [FIRST, SECOND, OLD_FIRST, OLD_SECOND, IS_WRITING] = [0, 1, 2, 3, 4];

export function createLedger(first, second) {
  const ledger = new Int32Array(new SharedArrayBuffer(5 * 4));
  ledger.set([first, second]);
  return ledger;
}

export const balances = (ledger) => [ledger[FIRST], ledger[SECOND]];

export function transfer(ledger, amount, halfWay = () => {}) {
  ledger.set(balances(ledger), OLD_FIRST);
  Atomics.store(ledger, IS_WRITING, 1);
  ledger[FIRST] -= amount;
  halfWay();
  ledger[SECOND] += amount;
  Atomics.store(ledger, IS_WRITING, 0);
}

/** Safe to run twice, since the thread that repairs may be killed too. */
export function rollBack(ledger) {
  if (Atomics.load(ledger, IS_WRITING)) ledger.set([ledger[OLD_FIRST], ledger[OLD_SECOND]]);
  Atomics.store(ledger, IS_WRITING, 0);
}
