import { abortableFcfs } from "./abortable-fcfs.js";
import { anderson } from "./anderson.js";
import { bakery } from "./bakery.js";
import { blackWhiteBakery } from "./black-white-bakery.js";
import { clh } from "./clh.js";
import { dekker } from "./dekker.js";
import { em0 } from "./em0.js";
import { em1 } from "./em1.js";
import { em2 } from "./em2.js";
import { fastTreeSkip } from "./fast-tree-skip.js";
import { lamportFast } from "./lamport-fast.js";
import { mcs } from "./mcs.js";
import { oneBit } from "./one-bit.js";
import { peterson } from "./peterson.js";
import { szymanski } from "./szymanski.js";
import { ticket } from "./ticket.js";
import { treeSkip } from "./tree-skip.js";
import { ttas } from "./ttas.js";
import { yangAnderson } from "./yang-anderson.js";

export const mutexes = [
  em0,
  em1,
  em2,
  yangAnderson,
  treeSkip,
  fastTreeSkip,
  bakery,
  blackWhiteBakery,
  oneBit,
  abortableFcfs,
  ttas,
  ticket,
  anderson,
  mcs,
  clh,
  peterson,
  dekker,
  lamportFast,
  szymanski,
] as const;
