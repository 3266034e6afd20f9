import { besideTheModel, handOverTime } from "../scenarios/mutex.js";
import { CASE_STUDY, expectedVisits } from "../scenarios/queueing-model.js";
import { type Figure, IDLE_AXIS, NODES_AXIS, named, remembered, TREES } from "./simulated-figures.js";

// Suzuki, Inoue and Fujiwara's experiments at their own sizes, each of which takes minutes.

const CASE_STUDY_THREADS = 2 ** CASE_STUDY.levels;
const atScale = remembered((idle) =>
  besideTheModel({ threads: CASE_STUDY_THREADS, idle, warmUp: 1000, passages: 2000 }),
);

export const queueingFigures: readonly Figure[] = [
  {
    chart: "queueing-service",
    title: "The model's nodes visited, by service time",
    method: "The paper's figure 10a: 65,536 threads, and a mean interarrival time of 1,000.",
    across: "Mean service time (time units)",
    up: NODES_AXIS,
    scale: "linear",
    xs: [0.01, 0.1, 1, 10, 100, 1e3, 1e4, 1e5],
    series: [{ name: "N = 65,536", at: (service) => expectedVisits({ ...CASE_STUDY, service }) }],
  },
  {
    chart: "queueing-interarrival",
    title: "The model's nodes visited, by interarrival time",
    method: "The paper's figure 10b, with a mean service time of 1,000. One line has equation 5 as it is printed.",
    across: "Mean interarrival time (time units)",
    up: NODES_AXIS,
    scale: "linear",
    xs: [10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10],
    series: [
      ...[8, 12, 16].map((levels) => ({
        name: `N = ${(2 ** levels).toLocaleString("en")}`,
        at: (interarrival: number) => expectedVisits({ ...CASE_STUDY, levels, interarrival }),
      })),
      { name: "65,536, as printed", at: (interarrival) => expectedVisits({ ...CASE_STUDY, interarrival }, true) },
    ],
  },
  {
    chart: "queueing-simulated",
    title: "The model beside a simulation of 65,536 threads",
    method:
      "The paper does not compare the two. Each point is 2,000 timed passages after 1,000, with a critical section of " +
      "5,000. The lock keeps up with these loads, so a longer warm-up is not needed. The model is given the service time that was measured in the same run.",
    across: IDLE_AXIS,
    up: NODES_AXIS,
    scale: "linear",
    xs: [1.5e9, 2e9, 5e9, 2e10],
    series: [
      { name: "simulation", at: (idle) => atScale(idle).visited },
      { name: "queueing model", at: (idle) => atScale(idle).modelled },
    ],
  },
];

const BANDWIDTH_THREADS = 16_384;

function byBandwidth(chart: string, title: string, method: string, spread: number): Figure {
  return {
    chart,
    title,
    method,
    across: "Bandwidth (remote accesses under way at once)",
    up: "Hand-over time (remote accesses)",
    scale: "linear",
    xs: [1, 2, 4, 8],
    series: TREES.map((name) => {
      // Only a lock with a queue of its own needs every thread to have been through, to fill that queue.
      const warmUp = name === "yang-anderson" ? 1000 : BANDWIDTH_THREADS;
      const options = { threads: BANDWIDTH_THREADS, warmUp, passages: 2000, spread };
      return { name, at: (bandwidth) => handOverTime(named(name), { ...options, bandwidth }) };
    }),
  };
}

export const variedBandwidth = byBandwidth(
  "bandwidth-varied",
  "Hand-over by bandwidth, when critical sections differ",
  "The paper's figures 13 and 15a. Each thread has its own length of critical section, from 0 to 100,000.",
  1,
);

export const equalBandwidth = byBandwidth(
  "bandwidth-equal",
  "Hand-over by bandwidth, when critical sections are equal",
  "The paper's figure 15b. Every critical section lasts 50,000.",
  0,
);
