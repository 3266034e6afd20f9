const pack = (topic, people) => (topic << 16) | people;
const topicOf = (word) => word >> 16;
const peopleOf = (word) => word & 0xffff;

export default {
  name: "room",
  kind: "group",
  cells: (declare) => ({
    room: declare.global("room", { format: (word) => `(${topicOf(word)}, ${peopleOf(word)})` }),
  }),

  protocol: (memory, { room }) => ({
    enter(session) {
      memory.repeat(() => {
        const seen = memory.load(room);
        if (peopleOf(seen) > 0 && topicOf(seen) !== session) return false;
        return memory.compareAndSwap(room, seen, pack(session, peopleOf(seen) + 1)) === seen;
      });
    },
    exit() {
      memory.fetchAdd(room, -1);
    },
  }),
};
