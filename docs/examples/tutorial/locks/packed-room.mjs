const pack = (topic, people) => (topic << 16) | people;
const topicOf = (word) => word >> 16;
const peopleOf = (word) => word & 0xffff;
const format = (word) => `topic ${topicOf(word)}, people ${peopleOf(word)}`;

export default {
  name: "packed room",
  kind: "group",
  cells: (declare) => ({ room: declare.global("room", { format }) }),

  protocol: (memory, { room }) => ({
    enter(session) {
      memory.repeat(() => {
        const seen = memory.load(room);
        if (peopleOf(seen) > 0 && topicOf(seen) !== session) return false;
        const joined = pack(session, peopleOf(seen) + 1);
        return memory.compareAndSwap(room, seen, joined) === seen;
      });
    },
    exit() {
      memory.fetchAdd(room, -1);
    },
  }),
};
