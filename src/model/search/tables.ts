import { scramble } from "../random.js";

/** A list of integers that grows, outside the JavaScript heap. */
export class IntList<Items extends Int32Array | Uint16Array = Int32Array> {
  length = 0;

  constructor(public items: Items) {}

  at(index: number): number {
    return this.items[index] as number;
  }

  push(item: number): void {
    if (this.length === this.items.length) this.items = enlarged(this.items, this.length + 1);
    this.items[this.length++] = item;
  }
}

export const intList = (): IntList => new IntList(new Int32Array(64));

function enlarged<Items extends Int32Array | Uint16Array>(items: Items, least: number): Items {
  const larger = new (items.constructor as new (length: number) => Items)(Math.ceil(least * 1.5));
  larger.set(items);
  return larger;
}

/** Numbers distinct rows of integers in the order in which they are first seen. */
export class RowSet {
  size = 0;
  rows: Int32Array;
  /** Open addressing. Each bucket is a row's number plus one, or 0 if it is free, followed by the row's hash. */
  private buckets = new Int32Array(2 * 256);

  constructor(public width: number) {
    this.rows = new Int32Array(64 * width);
  }

  get bytes(): number {
    return this.rows.byteLength + this.buckets.byteLength;
  }

  at(row: number, column: number): number {
    return this.rows[row * this.width + column] as number;
  }

  copy(row: number, into: Int32Array): void {
    const { rows, width } = this;
    for (let column = 0, from = row * width; column < width; column++) into[column] = rows[from++] as number;
  }

  /** The number of `row`, which is `size - 1` if it is new. */
  intern(row: Int32Array): number {
    const { buckets, rows, width } = this;
    let hash = 0;
    // A column of zero adds nothing, so widening leaves every hash as it was.
    for (let column = width - 1; column >= 0; column--) {
      hash = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) ^ (row[column] as number);
    }
    hash = scramble(hash);

    const mask = buckets.length - 2;
    for (let bucket = (hash << 1) & mask; ; bucket = (bucket + 2) & mask) {
      const found = (buckets[bucket] as number) - 1;
      if (found < 0) return this.add(row, bucket, hash);
      if (buckets[bucket + 1] !== hash) continue;
      let column = 0;
      while (column < width && rows[found * width + column] === row[column]) column++;
      if (column === width) return found;
    }
  }

  /** Adds columns of zeros on the right. */
  widen(width: number): void {
    const rows = new Int32Array(Math.ceil((this.size + 1) * 1.2) * width);
    for (let row = 0; row < this.size; row++) {
      for (let column = 0; column < this.width; column++) rows[row * width + column] = this.at(row, column);
    }
    this.rows = rows;
    this.width = width;
  }

  private add(row: Int32Array, bucket: number, hash: number): number {
    const { width } = this;
    const start = this.size * width;
    if (start + width > this.rows.length) this.rows = enlarged(this.rows, start + width);
    for (let column = 0; column < width; column++) this.rows[start + column] = row[column] as number;
    this.buckets[bucket] = ++this.size;
    this.buckets[bucket + 1] = hash;
    if (this.size * 3 > this.buckets.length) this.rehash();
    return this.size - 1;
  }

  private rehash(): void {
    const old = this.buckets;
    const buckets = new Int32Array(old.length * 2);
    const mask = buckets.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      const hash = old[from + 1] as number;
      let bucket = (hash << 1) & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 2) & mask;
      buckets[bucket] = old[from] as number;
      buckets[bucket + 1] = hash;
    }
    this.buckets = buckets;
  }
}
