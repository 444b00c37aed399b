// A growing list of integers. A long array would take fresh pages from the system each time that it grows.

export class IntList {
  /** Valid up to `length`, and until the next `push`. */
  items: Int32Array;
  length = 0;

  constructor(capacity: number, start: ArrayLike<number> = []) {
    this.items = new Int32Array(Math.max(capacity, start.length));
    this.items.set(start);
    this.length = start.length;
  }

  push(item: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = item;
  }

  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  /** Makes room for more items, and returns where they go. */
  reserve(count: number): Int32Array {
    if (this.length + count > this.items.length) {
      const larger = new Int32Array(2 * this.length + count);
      larger.set(this.items);
      this.items = larger;
    }
    return this.items;
  }
}
