// A FLUTE channel whose FDT instance ids are reserved in the database before they go on air.
import { isDeepStrictEqual } from 'node:util';
import { CONTENT_TYPES } from '@bmsc/announcement';
import type { FluteChannel, FluteChannelEvent, FluteChannelOptions } from '@bmsc/download';
import type { FlowAddress } from '@bmsc/store';
import type { BroadcastContext } from '../leases/broadcast';

/** After a restart the rest of the last range is skipped, so no id returns with other content. */
const FDT_RANGE = 4096;
const IN_BAND = `Content-Type="${CONTENT_TYPES.envelope}"`;

export type FlowOptions = Omit<FluteChannelOptions, 'fdtInstances' | 'pcap' | 'meter'>;

export function flowKey({ address, port, tsi }: FlowAddress): string {
  return `${address} ${port} ${tsi}`;
}

export class FluteFlow {
  readonly channel: FluteChannel;
  private lastInstance = 0;
  private reserving = false;

  private constructor(
    private readonly context: BroadcastContext,
    readonly options: FlowOptions,
    private limit: number,
    onEvent: (event: FluteChannelEvent) => void,
  ) {
    const { transmitter, probe } = context;
    const fdtInstances = { next: limit - FDT_RANGE, limit };
    const channel = transmitter.open({ ...options, fdtInstances, meter: probe.meter.memory }, (event) => {
      // The instance of an in-band fragment is neither shown as the session's latest nor recorded for repair.
      if (event.type !== 'fdt' || !event.xml.includes(IN_BAND)) {
        probe.onEvent(event);
        onEvent(event);
      }
      if (event.type !== 'fdt') return;
      this.lastInstance = event.instance;
      this.topUp();
    });
    this.channel = probe.follow(channel);
    probe.placeOn(options);
  }

  static async open(
    context: BroadcastContext,
    options: FlowOptions,
    onEvent: (event: FluteChannelEvent) => void,
  ): Promise<FluteFlow> {
    return new FluteFlow(context, options, await context.store.flows.reserveFdtInstances(options, FDT_RANGE), onEvent);
  }

  /** Takes on a new rate and channel model. False if the options differ in more, which needs a new flow. */
  adjust(wanted: FlowOptions): boolean {
    const { wireRateKbps, channel } = wanted;
    if (!isDeepStrictEqual({ ...this.options, wireRateKbps, channel }, { ...wanted, channel })) return false;
    if (this.options.wireRateKbps !== wireRateKbps) this.channel.setRate(wireRateKbps);
    if (!isDeepStrictEqual(this.options.channel, channel)) this.channel.setChannel(channel);
    Object.assign(this.options, wanted);
    this.context.probe.placeOn(wanted);
    return true;
  }

  /** Extends the lease. A reservation that failed is tried again too. */
  sendUntil(timeMs: number): void {
    this.channel.sendUntil(timeMs);
    this.topUp();
  }

  private topUp(): void {
    if (this.reserving || this.lastInstance < this.limit - FDT_RANGE / 2) return;
    this.reserving = true;
    this.context.store.flows
      .reserveFdtInstances(this.options, FDT_RANGE)
      .then((limit) => this.channel.allowFdtInstances((this.limit = limit)))
      .catch((err: unknown) => this.context.log.warn({ err }, 'FDT instance ids could not be reserved'))
      .finally(() => (this.reserving = false));
  }
}
