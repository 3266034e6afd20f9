import type { AlgorithmInfo, Property } from "../algorithms/algorithm.js";
import { catalogue } from "../algorithms/catalogue.js";
import { faults } from "../algorithms/printed/index.js";
import { Exit, type PlainCommand } from "./command.js";
import { table } from "./terminal.js";

const INITIALS: Record<Property, string> = {
  exclusion: "ME",
  "deadlock-freedom": "DF",
  "starvation-freedom": "SF",
  "bounded-exit": "BE",
  "bounded-abort": "BA",
  "concurrent-occupancy": "CO",
  "concurrent-entering": "CE",
  "strong-concurrent-entering": "SCE",
  fcfs: "FCFS",
  fife: "FIFE",
  "bounded-overtaking": "BO",
};

const faultsOf = ({ name }: AlgorithmInfo): string[] =>
  faults.filter((each) => each.algorithm === name).map(({ id }) => id);

export const listCommand: PlainCommand = {
  name: "list",
  summary: "List the algorithms and what each guarantees.",
  flags: { json: { help: "Print every catalogue entry in full, as JSON." } },

  run({ flags, terminal }) {
    if (flags.has("json")) {
      terminal.json(catalogue.map((entry) => ({ ...entry, faults: faultsOf(entry) })));
      return Exit.success;
    }
    const rows = catalogue.map((entry) => [
      entry.name + (faultsOf(entry).length > 0 ? "*" : ""),
      entry.kind,
      entry.abortable ? "yes" : "no",
      entry.guarantees.map((property) => INITIALS[property]).join(" "),
    ]);
    const [head = "", ...body] = table([["name", "kind", "aborts", "guarantees"], ...rows]);
    terminal.print(terminal.paint(head, "bold"), ...body, "");
    const legend = Object.entries(INITIALS).filter(([property, initials]) => initials.toLowerCase() !== property);
    terminal.say(`${legend.map(([property, initials]) => `${initials} ${property}`).join(", ")}.`);
    terminal.say("* has a fault in print, which check --as-printed shows.");
    return Exit.success;
  },
};
