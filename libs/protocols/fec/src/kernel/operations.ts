// Writes the list of operations that the kernel runs: `target, count, source...`, all of them slot numbers.
import { IntList } from '../solver/int-list';

/** In the count, as the kernel reads it. */
const TIMES_ALPHA = 1 << 24;

/** How many symbols the kernel reads to run these operations. */
export function countReads(operations: Int32Array): number {
  let reads = 0;
  for (let at = 0; at < operations.length;) {
    const sources = operations[at + 1] & (TIMES_ALPHA - 1);
    reads += sources + (operations[at + 1] >= TIMES_ALPHA ? 1 : 0);
    at += 2 + sources;
  }
  return reads;
}

export class OperationList {
  /** What is pushed here becomes a source of the last operation. */
  readonly words = new IntList(64);
  private countAt = -1;

  /** Starts an operation that sets `target` to the XOR of the sources added next, or to zero if there are none. */
  assign(target: number): void {
    this.start(target, 0);
  }

  /** Starts an operation that adds the sources to `target`. */
  addTo(target: number): void {
    this.assign(target);
    this.add(target);
  }

  /** Starts an operation that multiplies `target` by the octet alpha, and adds the sources to it. */
  timesAlpha(target: number): void {
    this.start(target, TIMES_ALPHA);
  }

  add(source: number): void {
    this.words.push(source);
  }

  clear(): void {
    this.words.length = 0;
    this.countAt = -1;
  }

  /** Valid until the list changes. */
  view(): Int32Array {
    this.count();
    return this.words.view();
  }

  private start(target: number, flags: number): void {
    this.count();
    this.words.push(target);
    this.countAt = this.words.length;
    this.words.push(flags);
  }

  private count(): void {
    const { countAt, words } = this;
    if (countAt >= 0) words.items[countAt] = (words.items[countAt] & TIMES_ALPHA) | (words.length - countAt - 1);
  }
}
