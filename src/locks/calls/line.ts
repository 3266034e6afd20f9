/** An item's place in a line. */
export interface Place<Item> {
  readonly item: Item;
  earlier: Place<Item> | undefined;
  later: Place<Item> | undefined;
}

/** A queue that an item can leave from anywhere in constant time. To find its first item, a `Set` walks over all that left. */
export class Line<Item> {
  size = 0;
  head: Place<Item> | undefined = undefined;
  private tail: Place<Item> | undefined = undefined;

  get first(): Item | undefined {
    return this.head?.item;
  }

  add(item: Item): Place<Item> {
    const place: Place<Item> = { item, earlier: this.tail, later: undefined };
    if (this.tail === undefined) this.head = place;
    else this.tail.later = place;
    this.tail = place;
    this.size++;
    return place;
  }

  remove({ earlier, later }: Place<Item>): void {
    if (earlier === undefined) this.head = later;
    else earlier.later = later;
    if (later === undefined) this.tail = earlier;
    else later.earlier = earlier;
    this.size--;
  }

  toArray(): Item[] {
    const items: Item[] = [];
    for (let place = this.head; place !== undefined; place = place.later) items.push(place.item);
    return items;
  }
}
