// Lets a few broadcasts at a time use the database, the most pressing first. Hundreds at once would fill the pool's
// queue, and the leases would lapse behind them.

interface Waiting {
  dueMs(): number;
  start(): void;
}

export class PrioritySemaphore {
  /** A broadcast waits for one turn at a time. */
  private readonly waiting = new Set<Waiting>();

  constructor(private free: number) {}

  /** `dueMs` is asked whenever a turn comes free. `work` must not wait for another broadcast. */
  async take<Result>(dueMs: () => number, work: () => Promise<Result>): Promise<Result> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((start) => this.waiting.add({ dueMs, start }));
    try {
      return await work();
    } finally {
      this.passOn();
    }
  }

  private passOn(): void {
    let next: Waiting | undefined;
    let earliestMs = Infinity;
    for (const one of this.waiting) {
      const dueMs = one.dueMs();
      if (!next || dueMs < earliestMs) [next, earliestMs] = [one, dueMs];
    }
    if (!next) return void this.free++;
    this.waiting.delete(next);
    next.start();
  }
}
