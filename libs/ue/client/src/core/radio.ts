// The FLUTE bearers that a client has joined, on its interface and through its loss.
import { type Collector, flowName, FluteListener } from '@bmsc/receiver';
import { type Endpoint, formatEndpoint, isLoopback, isMulticast } from '@bmsc/udp';
import type { Settings } from '../options';
import { BearerSlots } from './bearer-slots';
import type { FluteBearer } from './schedule';
import { TunnelEnd } from './tunnel';

/** Throws for a destination that a client on the loopback interface cannot listen to. */
export function checkJoinable(to: Endpoint, on: Settings['interface']): void {
  if (on !== undefined || isMulticast(to.address) || isLoopback(to.address)) return;
  throw new Error(`${formatEndpoint(to)} is neither a group nor on the loopback interface: name an interface.`);
}

/** What all the tuners of a client share. */
export class Radio {
  readonly slots = new BearerSlots();
  readonly tunnel: TunnelEnd | undefined;
  /** What the system has granted the last bearer. */
  receiveBufferBytes: number | undefined;
  /** Each with the function that takes it off the tunnel. */
  private readonly listeners = new Map<FluteListener, (() => void) | undefined>();
  private readonly past = { received: 0, dropped: 0 };

  constructor(
    private readonly settings: Settings,
    private readonly outDir: string,
    readonly warn: (message: string) => void,
  ) {
    this.tunnel = settings.tunnel && new TunnelEnd();
  }

  get packets(): { received: number; dropped: number } {
    const total = { ...this.past };
    for (const listener of this.listeners.keys()) addCounts(total, listener);
    return total;
  }

  async open(): Promise<void> {
    const { tunnel, interface: on } = this.settings;
    if (tunnel) await this.tunnel?.listen({ ...tunnel, interface: on }, this.warn);
  }

  /** With a tunnel the group is joined too, since the announcement and the sessions may have different outputs. */
  async join(bearer: FluteBearer, collector: Collector): Promise<FluteListener> {
    const { interface: on, channel } = this.settings;
    checkJoinable(bearer, on);
    const listener = await FluteListener.open({ ...bearer, interface: on, outDir: this.outDir, channel, collector });
    this.receiveBufferBytes = listener.receiveBufferBytes;
    this.listeners.set(
      listener,
      this.tunnel?.add(bearer, (payload, source, timeMs) => listener.push(payload, flowName(source, bearer), timeMs)),
    );
    // The collector hears of files. These are the failures of FDT instances.
    return listener.on('warning', this.warn).on('failure', ({ location, reason }) => {
      if (location === undefined) this.warn(`On ${formatEndpoint(bearer)}: ${reason}`);
    });
  }

  async leave(listener: FluteListener): Promise<void> {
    this.listeners.get(listener)?.();
    await listener.close();
    this.listeners.delete(listener);
    addCounts(this.past, listener);
  }

  async close(): Promise<void> {
    await this.tunnel?.close();
  }
}

function addCounts(total: Radio['packets'], { counts }: FluteListener): void {
  total.received += counts.datagrams - counts.lost;
  total.dropped += counts.lost;
}
