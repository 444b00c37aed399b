// The started DASH and HLS services of a client. Each is received once, for as long as anyone holds it.
import { EventEmitter } from 'node:events';
import { admits } from '../core/service-classes';
import type { Host } from './host';
import { Presentation } from './presentation';

/** A service that a request has started stops this long after the last one. */
const IDLE_MS = 30_000;

export class Presentations extends EventEmitter<{ playback: [serviceId: string] }> {
  private readonly started = new Map<string, { presentation: Presentation; holders: Set<object> }>();
  private readonly idleTimers = new Map<string, NodeJS.Timeout>();

  constructor(private readonly core: Host) {
    super();
    this.setMaxListeners(0);
  }

  find(serviceId: string): Presentation | undefined {
    return this.started.get(serviceId)?.presentation;
  }

  hold(serviceId: string, holder: object): Presentation {
    let entry = this.started.get(serviceId);
    if (!entry) {
      entry = { presentation: new Presentation(this.core, serviceId), holders: new Set() };
      entry.presentation.on('playback', () => this.emit('playback', serviceId));
      this.started.set(serviceId, entry);
    }
    entry.holders.add(holder);
    return entry.presentation;
  }

  async release(serviceId: string, holder: object): Promise<void> {
    const entry = this.started.get(serviceId);
    if (!entry?.holders.delete(holder) || entry.holders.size > 0) return;
    this.started.delete(serviceId);
    const closed = entry.presentation.close();
    this.emit('playback', serviceId);
    await closed;
  }

  /** For a player's request. It starts the service, if that is of a class in `playOnRequest`. */
  requested(serviceId: string): Presentation | undefined {
    const { directory, settings, isOpen } = this.core;
    const service = directory.services.get(serviceId);
    const timer = this.idleTimers.get(serviceId)?.refresh();
    if (!timer && isOpen && service?.kind === 'application' && admits(settings.playOnRequest, service)) {
      const stop = (): void => {
        this.idleTimers.delete(serviceId);
        void this.release(serviceId, this);
      };
      this.idleTimers.set(serviceId, setTimeout(stop, IDLE_MS));
      this.hold(serviceId, this);
    }
    return this.find(serviceId);
  }

  async close(): Promise<void> {
    for (const timer of this.idleTimers.values()) clearTimeout(timer);
    const all = [...this.started.values()];
    this.started.clear();
    await Promise.all(all.map(({ presentation }) => presentation.close()));
  }
}
