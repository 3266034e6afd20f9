export default {
  name: "lost ticket",
  kind: "mutex",
  cells: (declare) => ({
    next: declare.global("next"),
    serving: declare.global("serving"),
  }),

  protocol: (memory, { next, serving }, { threads }) => ({
    enter() {
      const ticket = memory.load(next); // Take the next number,
      memory.store(next, (ticket + 1) % threads); // and count on.
      memory.until(() => memory.load(serving) === ticket);
      return ticket; // What enter returns, exit receives.
    },
    exit(ticket) {
      memory.store(serving, (ticket + 1) % threads);
    },
  }),
};
