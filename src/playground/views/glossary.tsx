import type { JSX } from "preact";

const TERMS = {
  Passage: "One trip through the lock: entering, the critical section, and exiting.",
  Doorway: "The first part of entering, which never waits. It fixes a thread's place in line.",
  Home: "The thread beside which a cell is kept. A global cell has none.",
  "Remote reference": "An access that has to leave the thread's own processor, and so is slow.",
  DSM: "Distributed shared memory. Any access to a cell that is not at home is remote.",
  CC: "Cache-coherent. Every write is remote, and so is the first read of a cell since it was written.",
  cas: "Compare-and-swap: writes a cell only if it holds the expected value.",
  Turn: "The time for which a waiter lets others overtake it. Here you say when it ends.",
};

export function Glossary(): JSX.Element {
  return (
    <details class="panel glossary">
      <summary>What the words mean</summary>
      <dl>
        {Object.entries(TERMS).map(([term, meaning]) => (
          <div key={term}>
            <dt>{term}</dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </details>
  );
}
