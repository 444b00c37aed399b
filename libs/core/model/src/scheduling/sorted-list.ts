// A list that stays in order as single items come and go, so that nothing is sorted whole.

/** Unlike a subtraction, it orders infinite values too. */
export const compare = (a: number, b: number): number => (a < b ? -1 : a > b ? 1 : 0);

export class SortedList<Item> {
  private readonly sorted: Item[] = [];

  /** No two items may rank the same, and an item's rank must not change while it is here. */
  constructor(private readonly order: (a: Item, b: Item) => number) {}

  get items(): readonly Item[] {
    return this.sorted;
  }

  add(item: Item): void {
    this.sorted.splice(this.placeOf(item), 0, item);
  }

  /** An item that is not here is passed over. */
  delete(item: Item): void {
    const place = this.placeOf(item);
    if (this.sorted[place] === item) this.sorted.splice(place, 1);
  }

  private placeOf(item: Item): number {
    let [low, high] = [0, this.sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.order(this.sorted[middle], item) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
