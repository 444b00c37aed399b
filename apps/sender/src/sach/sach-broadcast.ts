// A service announcement channel: a No-Code carousel of one bundle, on TSI 0 for MBMS and on TSI 1 for 5G.
// The DVB-MABR gateway configuration goes in the same way, on a bearer of its own.
import { MABR_TSI, MBS_SACH_TSI } from '@bmsc/announcement';
import { packetLimits } from '@bmsc/bearer';
import { outputsOf } from '@bmsc/descriptions';
import type { FluteChannelEvent, FileTransmission } from '@bmsc/download';
import type { WorkLoop } from '@bmsc/runtime';
import {
  BUNDLE_NAME,
  MABR_ID,
  mabrEndpointOf,
  MBS_SACH_ID,
  mbsSachEndpointOf,
  MBS_BUNDLE_NAME,
  SACH_ID,
  UNSENT_BUNDLES,
  type UnitOfWork,
} from '@bmsc/store';
import { flowKey, FluteFlow, type FlowOptions } from '../download/flute-flow';
import { shouldRetry, spooled } from '../download/spooled';
import type { Broadcast, BroadcastContext } from '../leases/broadcast';

const PACE = { everyMs: 1000, whileAny: UNSENT_BUNDLES };
const PAUSE_MS = 1000;
/** The middleware of 5G-MAG restarts all its receivers with each new instance, and takes longer each time. */
const FDT_LIFETIME_SECONDS = { '3gpp': 300, '5g-mag': 86_400 };
const MABR_NAME = 'gateway-configuration.xml';

type Bundle = { object: FileTransmission['object']; hash: string };

export class SachBroadcast implements Broadcast {
  private readonly loop: WorkLoop;
  private readonly options: FlowOptions;
  private flow?: FluteFlow;
  private bundle?: Bundle;
  /** The id of the cycle that the channel has. */
  private onAir?: string;
  private cycles = 0;
  private lastWasCut = false;
  private changed = false;
  private pause?: NodeJS.Timeout;
  private untilMs = 0;
  private lastFailure = '';

  constructor(
    private readonly context: BroadcastContext,
    private readonly id: number,
  ) {
    const { settings } = context.environment;
    const { sachAddress: address, sachPort: port, sachRateKbps: wireRateKbps } = settings;
    const outputs = outputsOf(settings.sachOutputs, settings);
    const tsi = id === SACH_ID ? 0 : MBS_SACH_TSI;
    const fdtLifetimeSeconds = settings.sachFdtLifetimeSeconds ?? FDT_LIFETIME_SECONDS[settings.defaultProfile];
    const flow = { bearer: String(SACH_ID), address, port, wireRateKbps, outputs, tsi, fdtLifetimeSeconds };
    // Every receiver has to read this channel, so it keeps to the narrowest profile.
    this.options = { ...flow, profile: '5g-mag' };
    if (id === MBS_SACH_ID) Object.assign(this.options, mbsSachEndpointOf(settings));
    if (id === MABR_ID) Object.assign(this.options, mabrEndpointOf(settings), { bearer: String(id), tsi: MABR_TSI });
    this.loop = context.store.idlePoller.loop(context.log, PACE, () => this.pass());
  }

  wake(): void {
    this.loop.wake();
  }

  sendUntil(timeMs: number): void {
    this.untilMs = timeMs;
    this.flow?.sendUntil(timeMs);
  }

  /** The channel never ends, so it sends no close-session flag. */
  async close(): Promise<void> {
    const closed = this.loop.stop().then(() => {
      clearTimeout(this.pause);
      this.onAir = undefined;
      return this.flow?.channel.close('silent');
    });
    this.context.closingFlow(flowKey(this.options), closed);
    await closed;
  }

  private async pass(): Promise<void> {
    if (this.id === MABR_ID && !mabrEndpointOf(this.context.environment.settings)) {
      return this.onFailure('this sender lacks the settings mabr-address and mabr-port, which the api role had');
    }
    if (!this.flow) {
      await this.context.flowIsFree(flowKey(this.options));
      this.flow = await FluteFlow.open(this.context, this.options, (event) => this.onEvent(event));
      this.flow.sendUntil(this.untilMs);
    }
    const bundle = await this.context.store.change((change) => this.numbered(change));
    if (bundle.object.toi === this.bundle?.object.toi) return;
    this.bundle = bundle;
    this.changed = true;
    // Two cycles in a row are never cut short, or a bundle that changes faster than it is sent would never arrive.
    if (this.onAir && this.lastWasCut) return;
    if (this.onAir) this.flow.channel.withdraw(this.onAir);
    this.lastWasCut = this.onAir !== undefined;
    this.startCycle();
  }

  /** The TOI is stored before it goes on air, and stays with its bytes across restarts. */
  private async numbered(change: UnitOfWork): Promise<Bundle> {
    const sach = await change.sach.lock(this.id);
    const { hash, size, md5 } = sach.gzip ? sach.encoded : sach.content;
    const { maxPacketSize } = packetLimits(this.context.environment.settings.mtu, this.options);
    const toiFingerprint = `${flowKey(this.options)} ${maxPacketSize} ${hash}`;
    let toi = sach.toiFingerprint === toiFingerprint ? sach.toi : null;
    if (toi === null) {
      [toi] = await change.flows.reserveTois(this.options, 1);
      await change.sach.setToi(this.id, toi, toiFingerprint);
    }
    // TS 26.346 L.4.4 has no Transfer-Length. A plain bundle is for receivers that need it.
    const omitsTransferLength = this.id !== SACH_ID || sach.gzip;
    const name = this.id === MABR_ID ? MABR_NAME : this.id === SACH_ID ? BUNDLE_NAME : MBS_BUNDLE_NAME;
    const named = sach.gzip
      ? { contentLocation: `${name}.gzip`, contentType: 'application/gzip' }
      : { contentLocation: name, contentType: sach.contentType };
    const object = { ...named, toi, contentLength: size, transferLength: size, contentMd5: md5, omitsTransferLength };
    return { object, hash };
  }

  private startCycle(): void {
    clearTimeout(this.pause);
    if (!this.bundle) return;
    this.changed = false;
    this.onAir = String(++this.cycles);
    const fec = { scheme: 'none', redundancyPercent: 0 } as const;
    const { object, hash } = this.bundle;
    this.flow?.channel.enqueue({ object, ...spooled(this.context, hash), id: this.onAir, fec, round: 0, last: false });
  }

  private onFailure(reason: string): void {
    if (reason !== this.lastFailure) this.context.log.warn(`The announcement cannot be sent: ${reason}`);
    this.lastFailure = reason;
  }

  private onEvent(event: FluteChannelEvent): void {
    if ('reason' in event && event.reason) this.onFailure(event.reason);
    else if (event.type === 'sent') this.lastFailure = '';
    if ((event.type !== 'sent' && event.type !== 'failed') || event.id !== this.onAir) return;
    if (event.type === 'failed' && this.bundle) void shouldRetry(this.context, this.bundle.hash, event.code);
    this.onAir = undefined;
    this.lastWasCut = false;
    this.pause = setTimeout(() => this.startCycle(), this.changed ? 0 : PAUSE_MS);
  }
}
