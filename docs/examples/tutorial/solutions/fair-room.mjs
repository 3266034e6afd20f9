export default {
  name: "fair room",
  kind: "group",
  cells: (declare) => ({
    next: declare.global("next"),
    serving: declare.global("serving"),
    topic: declare.global("topic"),
    people: declare.global("people"),
  }),

  protocol: (memory, { next, serving, topic, people }, { threads }) => ({
    enter(session) {
      // Queue at the door: the ticket lock's enter.
      const ticket = memory.fetchAdd(next, 1) % threads;
      memory.until(() => memory.load(serving) === ticket);

      // Only one thread is here at a time, so it may look and then take.
      if (memory.load(topic) !== session) {
        memory.until(() => memory.load(people) === 0);
        memory.store(topic, session);
      }
      memory.fetchAdd(people, 1);

      // Call the next to the door: the ticket lock's exit.
      const following = (ticket + 1) % threads;
      if (following === 0) memory.fetchAdd(next, -threads);
      memory.store(serving, following);
    },
    exit() {
      memory.fetchAdd(people, -1);
    },
  }),
};
