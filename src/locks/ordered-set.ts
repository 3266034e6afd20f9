interface Link<Item> {
  readonly item: Item;
  earlier: Link<Item> | undefined;
  later: Link<Item> | undefined;
}

/** A set whose first item is found in constant time. A `Set` walks over all that were deleted before it. */
export class OrderedSet<Item> {
  private readonly links = new Map<Item, Link<Item>>();
  private head: Link<Item> | undefined = undefined;
  private tail: Link<Item> | undefined = undefined;

  get first(): Item | undefined {
    return this.head?.item;
  }

  add(item: Item): void {
    const link: Link<Item> = { item, earlier: this.tail, later: undefined };
    if (this.tail === undefined) this.head = link;
    else this.tail.later = link;
    this.tail = link;
    this.links.set(item, link);
  }

  delete(item: Item): void {
    const link = this.links.get(item);
    if (link === undefined) return;
    this.links.delete(item);
    const { earlier, later } = link;
    if (earlier === undefined) this.head = later;
    else earlier.later = later;
    if (later === undefined) this.tail = earlier;
    else later.earlier = earlier;
  }

  toArray(): Item[] {
    return [...this.links.keys()];
  }
}
