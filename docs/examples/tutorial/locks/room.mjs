export default {
  name: "room",
  kind: "group",
  cells: (declare) => ({
    topic: declare.global("topic"),
    people: declare.global("people"),
  }),

  protocol: (memory, { topic, people }) => ({
    enter(session) {
      memory.until(() => {
        if (memory.load(people) === 0) return true;
        return memory.load(topic) === session;
      });
      memory.store(topic, session);
      memory.fetchAdd(people, 1);
    },
    exit() {
      memory.fetchAdd(people, -1);
    },
  }),
};
