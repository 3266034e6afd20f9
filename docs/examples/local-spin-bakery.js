// Lamport's bakery with local spinning, added by Huang and Chien's recipe in the lines marked "Recipe".
// Check it with: group-mutex check docs/examples/local-spin-bakery.js --threads 3 --passages 2
// Its tickets grow without limit, so a search needs --passages.
export default {
  name: "local-spin-bakery",
  kind: "mutex",
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit", "fcfs"],

  cells: (declare) => ({
    choosing: declare.perThread("choosing"),
    ticket: declare.perThread("ticket"),
    permitted: declare.perThread("permitted"), // Recipe: a flag in each thread's own memory.
  }),

  protocol(memory, { choosing, ticket, permitted }, { me, others }) {
    function goesBefore(mine, other) {
      const theirs = memory.load(ticket(other));
      return theirs === 0 || mine < theirs || (mine === theirs && me < other);
    }

    function waitFor(other, mine) {
      memory.until(() => memory.load(choosing(other)) === 0);
      memory.repeat(() => {
        memory.store(permitted(me), 0); // Recipe: clear the flag before looking.
        if (memory.fold(() => goesBefore(mine, other))) return true;
        memory.until(() => memory.load(permitted(me)) === 1); // Recipe: the loser waits at home.
        return false;
      });
    }

    return {
      enter() {
        memory.store(choosing(me), 1);
        const mine = 1 + memory.fold(() => Math.max(0, ...others.map((other) => memory.load(ticket(other)))));
        memory.store(ticket(me), mine);
        memory.store(choosing(me), 0);
        memory.passDoorway();
        for (const other of others) waitFor(other, mine);
      },

      exit() {
        memory.store(ticket(me), 0);
        for (const other of others) memory.store(permitted(other), 1); // Recipe: last of all, wake everyone.
      },
    };
  },
};
