import { GroupMutex, Mutex } from "group-mutex";
import { answer, isLoaded, load } from "./model.js";
import { Recorder } from "./timeline.js";

export default async function task({ tenant, device, mutex, groupMutex }) {
  const recorder = new Recorder(tenant);
  const loadModel = () => recorder.loading(() => load(device, tenant));
  const respond = () => recorder.answering(() => answer(device, tenant));

  async function loadIfNeededAndRespond() {
    if (!isLoaded(device, tenant)) await loadModel();
    await respond();
  }

  if (groupMutex) {
    await GroupMutex.from(groupMutex).run(tenant, async (hold) => {
      // Of all the holders for this tenant, one loads the model and the others wait for it.
      await hold.prepare(loadModel);
      await respond();
    });
  } else if (mutex) await Mutex.from(mutex).run(loadIfNeededAndRespond);
  else await loadIfNeededAndRespond();
  return recorder.spans;
}
