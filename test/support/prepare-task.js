import { GroupMutex } from "../../dist/index.js";
import { block, delay, raise } from "./shared.js";

export const [LOADED, LOADS, HALF_WAY] = [0, 1, 2];

/** A pool's task that loads its tenant's model in two steps. With `hangs` it never takes the second. */
export default function task({ handle, tenant, device, blocking, hangs }) {
  const lock = GroupMutex.from(handle);
  let previous = "did not load";
  const startLoad = (given) => {
    previous = given;
    Atomics.store(device, LOADED, -1);
    raise(device, LOADS);
    while (hangs) raise(device, HALF_WAY);
  };
  const endLoad = () => Atomics.store(device, LOADED, tenant);
  const result = (before) => ({ isRight: before === tenant && Atomics.load(device, LOADED) === tenant, previous });

  if (blocking) {
    return lock.runSync(tenant, (hold) => {
      hold.prepareSync((given) => [startLoad(given), block(3), endLoad()]);
      return result([Atomics.load(device, LOADED), block(1)][0]);
    });
  }
  return lock.run(tenant, async (hold) => {
    await hold.prepare((given) => delay(3, startLoad(given)).then(endLoad));
    return result([Atomics.load(device, LOADED), await delay(1)][0]);
  });
}
