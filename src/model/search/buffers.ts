import type { StoreBuffer } from "../run/store-buffer.js";
import type { Access } from "../run/thread-state.js";

const EMPTY = 0;

interface Entry {
  readonly stores: StoreBuffer;
  /** The buffers that have one more store, by its cell and value. */
  readonly longer: Map<number, number>;
  flushed?: number;
}

/** Every distinct content of a store buffer, by number; 0 is the empty one. */
export class Buffers {
  private readonly entries: Entry[] = [{ stores: [], longer: new Map() }];

  /** A rough size on the JavaScript heap. */
  get bytes(): number {
    return 400 * this.entries.length;
  }

  at(buffer: number): StoreBuffer {
    return (this.entries[buffer] as Entry).stores;
  }

  with(buffer: number, store: Access): number {
    const { stores, longer } = this.entries[buffer] as Entry;
    const key = store.cell * 2 ** 32 + (store.first >>> 0);
    if (!longer.has(key)) longer.set(key, this.entries.push({ stores: [...stores, store], longer: new Map() }) - 1);
    return longer.get(key) as number;
  }

  withoutOldest(buffer: number): number {
    const entry = this.entries[buffer] as Entry;
    entry.flushed ??= entry.stores.slice(1).reduce((rest, store) => this.with(rest, store), EMPTY);
    return entry.flushed;
  }
}
