import { catalogue } from "../../../src/algorithms/catalogue.js";
import { faults } from "../../../src/algorithms/printed/index.js";
import { fateOf } from "../../conformance/weak-memory.js";

const code = (text) => `\`${text}\``;
const row = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
const table = (headings, rows) => [row(headings), `|${"---|".repeat(headings.length)}`, ...rows.map(row)].join("\n");
const ofKind = (kind) => catalogue.filter((entry) => entry.kind === kind);

const PROPERTIES = {
  group: {
    "starvation-freedom": "No starvation",
    "bounded-exit": "Bounded exit",
    "concurrent-occupancy": "Concurrent occupancy",
    "concurrent-entering": "Concurrent entering",
    "strong-concurrent-entering": "Strong concurrent entering",
    fcfs: "FCFS",
    fife: "FIFE",
  },
  mutex: {
    "starvation-freedom": "No starvation",
    "bounded-exit": "Bounded exit",
    fcfs: "FCFS",
    "bounded-overtaking": "Bounded overtaking",
  },
};

function claim({ guarantees, lacks, starvedByWithdrawals }, property) {
  if (guarantees.includes(property)) return property === "starvation-freedom" && starvedByWithdrawals ? "yes¹" : "yes";
  return lacks.includes(property) ? "no" : "";
}

function sessionsOf({ maxSessions, needsSessions }) {
  if (maxSessions === undefined) return "any";
  const most = maxSessions.toLocaleString("en-US");
  return needsSessions ? `1 to \`sessions\`, at most ${most}` : `1 to ${most}`;
}

function guarantees(kind) {
  const properties = PROPERTIES[kind];
  const isGroup = kind === "group";
  return table(
    ["Name", ...Object.values(properties), "Bounded abort", ...(isGroup ? ["Sessions"] : [])],
    ofKind(kind).map((entry) => [
      code(entry.name),
      ...Object.keys(properties).map((property) => claim(entry, property)),
      entry.abortable ? claim(entry, "bounded-abort") : "cannot give up",
      ...(isGroup ? [sessionsOf(entry)] : []),
    ]),
  );
}

/** The arguments that show a fault. */
export function checkArguments(fault) {
  const bounds = Object.entries(fault.bounds).flatMap(([name, value]) => [`--${name}`, String(value)]);
  const hasSiblings = faults.some((other) => other !== fault && other.algorithm === fault.algorithm);
  const printed = ["--as-printed", ...(hasSiblings ? ["--fault", fault.id] : [])];
  return ["check", fault.algorithm, ...bounds, ...printed];
}

const heading = (fault) => `${code(fault.algorithm)}: ${fault.title[0].toLowerCase()}${fault.title.slice(1)}`;
const BREAKS = { exclusion: "two holders", "deadlock-freedom": "deadlock", "starvation-freedom": "starvation" };

const FATES = {
  survives: "No failure in any schedule searched",
  exclusion: "Two conflicting threads get in together",
  "deadlock-freedom": "Deadlock",
  doubtful: "No failure found, but they contain `abortable-fcfs`, which fails",
};
const namesOf = (entries) => entries.map(({ name }) => code(name)).join(", ");

const sections = {
  "weak-memory": () =>
    table(
      ["With store buffers", "Locks"],
      Object.entries(FATES).map(([fate, text]) => [text, namesOf(catalogue.filter((entry) => fateOf(entry) === fate))]),
    ),
  "added-aborts": () =>
    `${namesOf(catalogue.filter(({ name, abortable }) => abortable && !["lease", "abortable-fcfs"].includes(name)))}.`,
  "group-guarantees": () => guarantees("group"),
  "mutex-guarantees": () => guarantees("mutex"),
  costs: () =>
    table(
      ["Name", "Space", "DSM", "Cache-coherent", "Primitives"],
      catalogue.map(({ name, space, remoteReferences: { dsm, cc }, primitives }) => [
        code(name),
        space,
        dsm,
        cc,
        primitives.join(", "),
      ]),
    ),
  sources: () =>
    table(
      ["Name", "Idea", "Source"],
      catalogue.map(({ name, summary, source }) => [code(name), summary, source]),
    ),
  "fault-table": () =>
    table(
      ["Algorithm", "Fault", "Effect", "Threads"],
      faults.map(({ algorithm, title, violates, bounds }) => [
        code(algorithm),
        title,
        BREAKS[violates] ?? "a stated bound fails",
        String(bounds.threads),
      ]),
    ),
  "fault-details": () =>
    faults
      .map((fault) =>
        [
          `### ${heading(fault)}`,
          fault.description,
          `**Repair.** ${fault.repair}`,
          ...(fault.schedule ? ["A search cannot reach this one, so the command replays a known schedule."] : []),
          `\`\`\`sh\nnpx group-mutex ${checkArguments(fault).join(" ")}\n\`\`\``,
        ].join("\n\n"),
      )
      .join("\n\n"),
};

/** A page with each of its generated sections brought up to date. */
export function regenerate(page: string): string {
  return page.replace(
    /<!-- generated: (\S+) -->\n.*?<!-- end -->/gs,
    (_section, name) => `<!-- generated: ${name} -->\n${sections[name]()}\n<!-- end -->`,
  );
}
