// Shares the channel thread's time. Filling flows comes first; encoding ahead gets what is left.

export interface Work {
  /** Builds some packets. True if more could be built at once. */
  fill(): boolean;
  /** Encodes one block ahead. False if there was none to encode. */
  prepareAhead(): boolean;
}

export class ThreadScheduler {
  private readonly toFill = new Set<Work>();
  private readonly toPrepare = new Set<Work>();
  private scheduled = false;

  wake(work: Work): void {
    this.toFill.add(work);
    this.schedule();
  }

  private schedule(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    setImmediate(() => this.turn());
  }

  /** Short, so that the pacer's reports and the owner's commands are read between turns. */
  private turn(): void {
    this.scheduled = false;
    for (const work of [...this.toFill]) {
      this.toFill.delete(work);
      if (work.fill()) this.toFill.add(work);
      this.toPrepare.add(work);
    }
    if (this.toFill.size === 0) this.prepareOne();
    if (this.toFill.size > 0 || this.toPrepare.size > 0) this.schedule();
  }

  private prepareOne(): void {
    for (const work of this.toPrepare) {
      this.toPrepare.delete(work);
      if (!work.prepareAhead()) continue;
      this.toPrepare.add(work);
      return;
    }
  }
}
