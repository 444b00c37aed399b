// Tells the sessions that wait for it when their service's announcement is on air, with one query for all of them.
import { WorkLoop, type Log } from '@bmsc/runtime';
import type { Store } from '@bmsc/store';

const LOOK_EVERY_MS = 250;
const AT_REST_MS = 600_000;

export class AnnouncementWatch {
  /** With the id of the service that each waits for. */
  private readonly listeners = new Map<() => void, number>();
  private readonly loop: WorkLoop;

  constructor(
    private readonly store: Store,
    log: Log,
  ) {
    const everyMs = (): number => (this.listeners.size > 0 ? LOOK_EVERY_MS : AT_REST_MS);
    this.loop = new WorkLoop(log, everyMs, () => this.pass());
  }

  /** `listener` is called once. Gives a function that ends the wait. */
  whenOnAir(serviceId: number, listener: () => void): () => void {
    this.listeners.set(listener, serviceId);
    this.loop.wake();
    return () => void this.listeners.delete(listener);
  }

  stop(): Promise<void> {
    return this.loop.stop();
  }

  private async pass(): Promise<void> {
    const asked = [...this.listeners];
    if (asked.length === 0) return;
    const onAir = new Set(await this.store.sach.upToDateAmong(asked.map(([, serviceId]) => serviceId)));
    for (const [listener, serviceId] of asked) if (onAir.has(serviceId) && this.listeners.delete(listener)) listener();
  }
}
