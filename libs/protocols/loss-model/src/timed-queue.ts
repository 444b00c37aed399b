// A first-in, first-out queue whose items wait for their times. It allocates only to grow.

export class TimedQueue<Item> {
  length = 0;
  private first = 0;
  private items = new Array<Item | undefined>(16);
  private times = new Float64Array(16);

  get firstDueMs(): number {
    return this.length > 0 ? this.times[this.first] : Infinity;
  }

  get lastDueMs(): number {
    return this.length > 0 ? this.times[this.indexOf(this.length - 1)] : -Infinity;
  }

  /** An item is never due before the one ahead of it. */
  push(item: Item, dueMs: number): void {
    if (this.length === this.times.length) this.grow();
    const index = this.indexOf(this.length);
    this.items[index] = item;
    this.times[index] = Math.max(dueMs, this.lastDueMs);
    this.length++;
  }

  shift(): Item | undefined {
    const item = this.items[this.first];
    this.items[this.first] = undefined;
    this.first = this.indexOf(1);
    this.length--;
    return item;
  }

  private indexOf(place: number): number {
    return (this.first + place) & (this.times.length - 1);
  }

  /** Two copies side by side hold the queue in order from `first` on. */
  private grow(): void {
    const times = new Float64Array(2 * this.length);
    times.set(this.times);
    times.set(this.times, this.length);
    const { first, length } = this;
    this.items = [...this.items, ...this.items].fill(undefined, 0, first).fill(undefined, first + length);
    this.times = times;
  }
}
