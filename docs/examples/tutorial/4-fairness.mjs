import { check } from "group-mutex/model";
import spinLock from "./locks/spin-lock.mjs";
import ticketLock from "./locks/ticket-lock.mjs";

function report(lock, property) {
  const { verdict, failure } = check(lock, { threads: 3, properties: [property] });
  console.log(`${lock.name}, ${property}: ${verdict}. ${failure?.message ?? ""}`.trim());
}

report(spinLock, "exclusion");
report(spinLock, "deadlock-freedom");
report(spinLock, "starvation-freedom");
report(ticketLock, "exclusion");
report(ticketLock, "starvation-freedom");
report(ticketLock, "fcfs");
