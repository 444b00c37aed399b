// This sender's entry among all senders: it says that it runs, and how far its sessions have come.
import type { Checkpoint, Checkpoints, Store } from '@bmsc/store';

const BEAT_MS = 900;

export class SenderRegistry {
  private beatMs = -Infinity;

  constructor(
    private readonly store: Store,
    readonly id: string,
  ) {}

  async join(): Promise<void> {
    await this.store.senders.deleteLongGone();
    await this.heartbeat(() => ({}));
  }

  /** Says that this sender still runs. */
  async heartbeat(checkpoints: () => Checkpoints): Promise<void> {
    if (performance.now() - this.beatMs < BEAT_MS) return;
    await this.store.senders.markRunning(this.id, checkpoints());
    this.beatMs = performance.now();
  }

  /** The senders that run, with this one. */
  async count(): Promise<number> {
    return 1 + (await this.store.senders.countRunningBeside(this.id));
  }

  leave(checkpoints: Checkpoints): Promise<void> {
    return this.store.senders.markStopped(this.id, checkpoints);
  }

  takeCheckpoint(sessionId: number): Promise<Checkpoint | undefined> {
    return this.store.senders.takeCheckpoint(this.id, sessionId);
  }
}
