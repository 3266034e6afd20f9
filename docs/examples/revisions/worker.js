import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { GroupMutex } from "group-mutex";
import { Piscina } from "piscina";
import { git } from "./repository.js";

const { tree } = Piscina.workerData;
const lock = GroupMutex.from(Piscina.workerData.lock);

// Any number of workers read the tree at one revision, and nobody checks out another until they have finished.
export default ({ revision, file }) =>
  lock.run(revision, async (hold) => {
    let checkedOut = false;
    await hold.prepare(() => {
      git(tree, "checkout", "--force", revision);
      checkedOut = true;
    });
    return { text: await readFile(join(tree, file), "utf8"), checkedOut };
  });
