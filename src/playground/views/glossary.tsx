import type { JSX } from "preact";

const TERMS = {
  Cell: "One 32-bit word of shared memory.",
  Step: "One access to a cell by one thread. An order of steps is a schedule.",
  "Critical section": "Where a thread is inside the lock: past enter, and not yet at exit.",
  Session: "What a request to a group lock names. Threads of one session may be inside together.",
  Passage: "One trip through the lock: entering, the critical section, and exiting.",
  Doorway: "The first part of entering, which never waits. It fixes a thread's place in line.",
  Home: "The thread beside which a cell is kept. A global cell has none.",
  "Remote reference": "An access that has to leave the thread's own processor, and so is slow.",
  DSM: "Distributed shared memory. Any access to a cell that is not at home is remote.",
  CC: "Cache-coherent. Every write is remote, and so is the first read of a cell since it was written.",
  cas: "Compare-and-swap: writes a cell only if it holds the expected value.",
  "Store buffer": "Where a plain store waits, unseen by other threads, until it is flushed to memory.",
  Turn: "The time for which a waiter lets others overtake it. Here you say when it ends.",
};

const CALLS = {
  "declare.global(name)": "A cell. Its first value is 0, or { initial } as a last argument.",
  "declare.perThread(name)": "A cell for each thread. Call it with the thread: wants(me).",
  "declare.globalArray(name, length)": "Cells. Call it with the index.",
  "{ me, others, threads }": "The third argument of protocol: who runs this code.",
  "memory.load(cell)": "Reads.",
  "memory.store(cell, value)": "Writes.",
  "memory.exchange(cell, value)": "Writes, and returns the old value, as the next two do.",
  "memory.compareAndSwap(cell, expected, value)": "Writes only if the cell holds the expected value.",
  "memory.fetchAdd(cell, amount)": "Adds. There are fetchOr and fetchAnd too.",
  "memory.until(() => …)": "Waits for a condition. Use it in place of while.",
  "memory.repeat(() => …)": "Tries until the function returns true.",
  "memory.sleep(cell, expected, Infinity, false)": "If the cell holds the expected value, sleeps until notified.",
  "memory.notify(cell)": "Wakes all who sleep on the cell.",
  "memory.passDoorway()": "Marks the moment from which the order of arrival counts.",
  "return value": "What enter returns, exit receives. No other variable may outlive a call.",
};

function Terms({ title, terms, name }: { title: string; terms: Record<string, string>; name: string }): JSX.Element {
  return (
    <details class={`panel terms ${name}`}>
      <summary>{title}</summary>
      <dl>
        {Object.entries(terms).map(([term, meaning]) => (
          <div key={term}>
            <dt>{term}</dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </details>
  );
}

export const Glossary = (): JSX.Element => <Terms title="What the words mean" name="glossary" terms={TERMS} />;

export const Reference = (): JSX.Element => <Terms title="What a lock can call" name="reference" terms={CALLS} />;
