import type { Layout } from "../../memory/layout.js";
import type { Cell } from "../../memory/memory.js";
import type { Access } from "./thread-state.js";

/** Distributed shared memory, or cache-coherent. */
export type CostModel = "dsm" | "cc";

export const isRead = ({ operation }: Access): boolean =>
  operation === "load" || operation === "sleep" || operation === "abortableSleep";

/**
 * Which accesses are remote, as Danek and Hadzilacos (2004, section 1) define it. Under DSM, those outside the thread's
 * own block. Under CC, all but a read of a valid copy; a write invalidates every copy, and a failed compare-and-swap none.
 */
export class RemoteReferences {
  private readonly copies = new Map<Cell, Set<number>>();

  constructor(private readonly layout: Layout) {}

  isRemote(model: CostModel, thread: number, access: Access): boolean {
    if (model === "dsm") return this.layout.homeOf(access.cell) !== thread;
    return !isRead(access) || !this.copies.get(access.cell)?.has(thread);
  }

  record(thread: number, access: Access, wrote: boolean): void {
    if (wrote) this.copies.delete(access.cell);
    else if (isRead(access)) addTo(this.copies, access.cell, thread);
  }
}

export function addTo(groups: Map<Cell, Set<number>>, cell: Cell, thread: number): void {
  const group = groups.get(cell);
  if (group) group.add(thread);
  else groups.set(cell, new Set<number>().add(thread));
}
