import { stringify } from "csv-stringify/sync";
import { printable } from "../../src/cli/terminal.js";
import { describeSpec } from "../contenders/contender.js";
import { describeWorkload } from "../harness/workload.js";
import type { Report } from "./report.js";

/** One line for each contender and workload. */
export function toCsv({ results, machine }: Report): string {
  const records = results.map(({ spec, load, status, reason, score }) => ({
    lock: describeSpec(spec),
    threads: load.threads,
    sessions: load.sessions,
    choice: load.choice,
    skew: load.skew,
    critical_steps: load.critical.steps,
    critical_sleep_ms: load.critical.sleepMs,
    idle_steps: load.idle.steps,
    idle_sleep_ms: load.idle.sleepMs,
    async: load.async,
    piscina: load.piscina,
    more_threads_than_cores: load.threads > machine.cores,
    status,
    reason,
    passages_per_s: score?.throughput.median,
    passages_per_s_low: score?.throughput.low,
    passages_per_s_high: score?.throughput.high,
    wait_p50_ns: score?.waitNs?.p50,
    wait_p99_ns: score?.waitNs?.p99.median,
    wait_max_ns: score?.waitNs?.max,
    slowest_share: score?.slowestShare.median,
    holders_per_change: score?.holdersPerChange,
    busy_cores: score?.busyCores,
    cpu_ns_per_passage: score?.cpuNsPerPassage,
    cpu: machine.cpu,
    cores: machine.cores,
    system: machine.system,
    node: machine.node,
    date: machine.date,
    writes_percent: load.writes,
    critical_busy_us: load.critical.busyUs,
    idle_busy_us: load.idle.busyUs,
    loads: score?.counts?.loads?.median,
    workload: describeWorkload(load),
  }));
  return stringify(records, { header: true, escape_formulas: true, cast: { boolean: String, string: printable } });
}
