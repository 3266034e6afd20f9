import type { Sample } from "./messages.js";

/** Starts timing this process, all its threads together. The result stops it. */
export function startStopwatch(): () => Pick<Sample, "seconds" | "cpuSeconds"> {
  const cpuAtStart = process.cpuUsage();
  const startedAt = performance.now();
  return () => {
    const seconds = (performance.now() - startedAt) / 1000;
    const { user, system } = process.cpuUsage(cpuAtStart);
    return { seconds, cpuSeconds: (user + system) / 1e6 };
  };
}
