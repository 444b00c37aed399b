// The FLUTE bearers that a client has joined, on its interface and through its loss.
import { type Collector, FluteListener } from '@bmsc/receiver';
import { type Endpoint, formatEndpoint, isLoopback, isMulticast } from '@bmsc/udp';
import type { Settings } from '../options';
import type { FluteBearer } from './schedule';

/** Each has a thread that drains its socket. */
const MAX_BEARERS = 64;

/** Throws for a destination that a client on the loopback interface cannot listen to. */
export function checkJoinable(to: Endpoint, on: Settings['interface']): void {
  if (on !== undefined || isMulticast(to.address) || isLoopback(to.address)) return;
  throw new Error(`${formatEndpoint(to)} is neither a group nor on the loopback interface: name an interface.`);
}

/** What all the tuners of a client share. */
export class Radio {
  private readonly listeners = new Set<FluteListener>();
  private readonly past = { received: 0, dropped: 0 };
  private inUse = 0;

  constructor(
    private readonly settings: Settings,
    private readonly outDir: string,
    readonly warn: (message: string) => void,
  ) {}

  get packets(): { received: number; dropped: number } {
    const total = { ...this.past };
    for (const listener of this.listeners) addCounts(total, listener);
    return total;
  }

  async join(bearer: FluteBearer, collector: Collector): Promise<FluteListener> {
    const { interface: on, channel } = this.settings;
    checkJoinable(bearer, on);
    if (this.inUse >= MAX_BEARERS) {
      throw new Error(`${formatEndpoint(bearer)} has to wait: a client listens to ${MAX_BEARERS} bearers at most.`);
    }
    this.inUse++;
    try {
      const listener = await FluteListener.open({
        ...bearer,
        interface: on,
        outDir: this.outDir,
        channel,
        collector,
      });
      this.listeners.add(listener);
      // The collector hears of files. These are the failures of FDT instances.
      return listener.on('failure', ({ location, reason }) => {
        if (location === undefined) this.warn(`On ${formatEndpoint(bearer)}: ${reason}`);
      });
    } catch (error) {
      this.inUse--;
      throw error;
    }
  }

  async leave(listener: FluteListener): Promise<void> {
    await listener.close();
    this.listeners.delete(listener);
    addCounts(this.past, listener);
    this.inUse--;
  }
}

function addCounts(total: Radio['packets'], { counts }: FluteListener): void {
  total.received += counts.datagrams - counts.lost;
  total.dropped += counts.lost;
}
