import { abortableFcfs } from "./abortable-fcfs.js";
import { bakery } from "./bakery.js";
import { blackWhiteBakery } from "./black-white-bakery.js";
import { em0 } from "./em0.js";
import { em1 } from "./em1.js";
import { em2 } from "./em2.js";
import { fastTreeSkip } from "./fast-tree-skip.js";
import { oneBit } from "./one-bit.js";
import { treeSkip } from "./tree-skip.js";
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
] as const;
