export default {
  name: "ticket lock",
  kind: "mutex",
  cells: (declare) => ({
    next: declare.global("next"),
    serving: declare.global("serving"),
  }),

  protocol: (memory, { next, serving }, { threads }) => ({
    enter() {
      const ticket = memory.fetchAdd(next, 1) % threads;
      memory.passDoorway();
      memory.until(() => memory.load(serving) === ticket);
    },
    exit() {
      const following = (memory.load(serving) + 1) % threads;
      // Wind the counter back once a round, or it would grow for ever.
      if (following === 0) memory.fetchAdd(next, -threads);
      memory.store(serving, following);
    },
  }),
};
