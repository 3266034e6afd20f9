import { bakeryGme } from "./bakery-gme.js";
import { bakeryGmeBounded } from "./bakery-gme-bounded.js";
import { bakeryGmeFaa } from "./bakery-gme-faa.js";
import { dhFair } from "./dh-fair.js";
import { dhFcfs } from "./dh-fcfs.js";
import { dhHighConcurrency } from "./dh-high-concurrency.js";
import { dhTournament } from "./dh-tournament.js";
import { dhTwoSession } from "./dh-two-session.js";
import { hadzilacos } from "./hadzilacos.js";
import { joung } from "./joung.js";
import { jpt } from "./jpt.js";
import { keaneMoir } from "./keane-moir.js";
import { rooms } from "./rooms.js";
import { takamuraIgarashi } from "./takamura-igarashi.js";

export const groupLocks = [
  dhFcfs,
  dhFair,
  dhHighConcurrency,
  dhTwoSession,
  dhTournament,
  keaneMoir,
  bakeryGme,
  bakeryGmeFaa,
  bakeryGmeBounded,
  joung,
  hadzilacos,
  jpt,
  takamuraIgarashi,
  rooms,
] as const;
