// Gives the sessions on air the announced fragments of their services, with one query a second for all of them.
import { WorkLoop, type Log } from '@bmsc/runtime';
import type { AnnouncedFragments, Store } from '@bmsc/store';

const LOOK_EVERY_MS = 1000;
const AT_REST_MS = 600_000;

type Listener = (announced: AnnouncedFragments) => void;

export class FragmentWatch {
  /** With the revision that each was last given. */
  private readonly listeners = new Map<Listener, { serviceId: number; revision: number }>();
  private readonly loop: WorkLoop;

  constructor(
    private readonly store: Store,
    log: Log,
  ) {
    const everyMs = (): number => (this.listeners.size > 0 ? LOOK_EVERY_MS : AT_REST_MS);
    this.loop = new WorkLoop(log, everyMs, () => this.pass());
  }

  /** `listener` gets them as they are, and again after each change. Gives a function that ends this. */
  follow(serviceId: number, listener: Listener): () => void {
    this.listeners.set(listener, { serviceId, revision: 0 });
    this.loop.wake();
    return () => void this.listeners.delete(listener);
  }

  stop(): Promise<void> {
    return this.loop.stop();
  }

  private async pass(): Promise<void> {
    const oldest = new Map<number, number>();
    for (const { serviceId, revision } of this.listeners.values())
      oldest.set(serviceId, Math.min(revision, oldest.get(serviceId) ?? Infinity));
    if (oldest.size === 0) return;
    const newer = new Map(
      (await this.store.announcements.fragmentsNewerThan(oldest)).map((one) => [one.serviceId, one]),
    );
    for (const [listener, known] of this.listeners) {
      const announced = newer.get(known.serviceId);
      if (!announced || announced.revision <= known.revision) continue;
      known.revision = announced.revision;
      listener(announced);
    }
  }
}
