// Shares out the pool's slots among the flows. Only one thread uses it.

/** Kept back from long queues, so that every flow can have a short one. */
const RESERVED_SHARE = 1 / 8;
const SHORT_QUEUE = 4;

export class FreeSlots {
  /** A stack: the slots used last are used next, and the others' pages stay untouched. */
  private readonly stack: Uint16Array;
  private readonly reserved: number;
  count: number;
  private waiting = new Set<() => void>();

  constructor(slots: number) {
    this.stack = Uint16Array.from({ length: slots }, (_, index) => slots - 1 - index);
    this.count = slots;
    this.reserved = slots * RESERVED_SHARE;
  }

  /** A queue may not outgrow what is left for the others, so busy flows settle on equal shares. */
  allows(queued: number): boolean {
    return queued < SHORT_QUEUE ? this.count > 0 : queued < this.count - this.reserved;
  }

  /** The slot that `take` will return. */
  peek(): number {
    return this.stack[this.count - 1];
  }

  take(): number {
    return this.stack[--this.count];
  }

  give(slot: number): void {
    this.stack[this.count++] = slot;
  }

  /** For a flow that found no slot at all, and so has no packet of its own whose leaving would wake it. */
  wait(callback: () => void): void {
    this.waiting.add(callback);
  }

  wakeWaiting(): void {
    if (this.waiting.size === 0) return;
    const { waiting } = this;
    this.waiting = new Set();
    for (const callback of waiting) callback();
  }
}
