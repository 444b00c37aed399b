// One started packet service: follows its announcement, and forwards its packets to local ports.
import { randomInt } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { TsPacketizer } from '@bmsc/rtp';
import type { SessionDescription } from '@bmsc/sdp';
import { listen, type Listener, listenOnPair } from '@bmsc/udp';
import type { Core } from '../core/core';
import { comingSessions, isOutOfArea } from '../core/schedule';
import { isHere } from '../core/service-areas';
import { receiveFlows } from './flow-reception';
import { LOCAL_ADDRESS, type PacketLayout, readLayout, writeLocalSdp } from './local-sdp';
import type { Closable, Offer } from './packet-radio';

export type PacketStalledReason = 'END_OF_SESSION' | 'OUT_OF_COVERAGE' | 'STALLED_UNKNOWN_REASON';
export type ForwardingState = 'ACTIVE' | PacketStalledReason;

const LOOK_MS = 500;
/** A service that has had packets is stalled after this long without any. */
const SILENCE_MS = 5000;
/** The last packets of a session leave a little after its stop. */
const LINGER_SECONDS = 1;

interface Announced {
  uri: string | undefined;
  text: string;
  fecSdp?: SessionDescription;
}

export class Forwarding implements Offer {
  state?: ForwardingState;
  /** They stay the same for as long as the service is started. */
  private readonly ports: number[] = [];
  private readonly timer = setInterval(() => this.lookLater(), LOOK_MS);
  /** By local port. */
  private readonly packetizers: (TsPacketizer | undefined)[] = [];
  private socket?: Listener;
  private announced?: Announced;
  private joinedMs = 0;
  private tuned?: { layout: PacketLayout; reception: Closable };
  private localSdp?: string;
  private heardMs?: number;
  private work: Promise<unknown> = Promise.resolve();
  private closed?: Promise<void>;

  constructor(
    private readonly core: Core,
    readonly serviceId: string,
    private readonly onState: (state: ForwardingState) => void,
  ) {
    core.directory.on('change', this.lookLater);
    core.packetReports.add(this);
  }

  get joinedSdpUri(): string | undefined {
    return this.announced?.uri;
  }

  /** Brings the reception in step with the announcement. Rejects if the session cannot be received. */
  look(): Promise<void> {
    const looked = this.work.then(() => (this.closed ? undefined : this.tune()));
    this.work = looked.catch(() => undefined);
    return looked;
  }

  sdp(): string | undefined {
    return this.state === 'ACTIVE' ? this.localSdp : undefined;
  }

  close(): Promise<void> {
    clearInterval(this.timer);
    this.core.packetReports.delete(this);
    this.core.directory.off('change', this.lookLater);
    return (this.closed ??= this.work.then(async () => {
      await this.leave();
      await this.socket?.close();
    }));
  }

  private readonly lookLater = (): void =>
    void this.look().catch(({ message }: Error) => {
      if (this.enter('STALLED_UNKNOWN_REASON')) this.core.radio.warn(`${this.serviceId}: ${message}`);
    });

  private async tune(): Promise<void> {
    const isElsewhere = isOutOfArea(this.core.directory.services.get(this.serviceId), Date.now() / 1000);
    const sdp = isElsewhere ? undefined : this.announcedSdp();
    if (sdp === undefined) {
      await this.leave();
      return void this.enter(isElsewhere ? 'OUT_OF_COVERAGE' : 'END_OF_SESSION');
    }
    if (!isDeepStrictEqual(sdp, this.announced)) await this.join(sdp);
    this.warnOfCompression();
    const isSilent = performance.now() - (this.heardMs ?? Infinity) > SILENCE_MS;
    this.enter(isSilent ? 'STALLED_UNKNOWN_REASON' : 'ACTIVE');
  }

  /** Compressed headers are no IP headers, so such a session cannot be had by joining its group alone. */
  private warnOfCompression(): void {
    const { settings, unicast } = this.core;
    const isUnheard = this.heardMs === undefined && performance.now() - this.joinedMs > SILENCE_MS;
    if (!this.tuned?.layout.rohc || settings.tunnel || !isUnheard) return;
    unicast.warn(
      `${this.serviceId} is announced with ROHC, and nothing has come. Compressed packets need the option tunnel.`,
    );
  }

  /** That of the session on air, or else of the next. */
  private announcedSdp(): Announced | undefined {
    const { directory } = this.core;
    const service = directory.services.get(this.serviceId);
    if (!service) return undefined;
    const nowSeconds = Date.now() / 1000;
    const coming = comingSessions(service, nowSeconds - LINGER_SECONDS).filter(({ session }) => isHere(session));
    const onAir = coming.find(
      ({ period }) => period.startSeconds <= nowSeconds && nowSeconds < (period.stopSeconds ?? Infinity),
    );
    const { sdp, sdpUri, fecSdp } = (onAir ?? coming.at(0))?.session ?? {};
    for (const { content } of directory.fragmentsOf(service)) {
      if (content.kind === 'sdp' && content.sdp === sdp) return { uri: sdpUri, text: content.text, fecSdp };
    }
    return undefined;
  }

  private async join(sdp: Announced): Promise<void> {
    const layout = readLayout(sdp.text, sdp.fecSdp);
    this.socket ??= await listen({ address: LOCAL_ADDRESS, port: 0 }, () => undefined);
    await this.findPorts(Math.max(0, ...layout.flows.map(({ local }) => local + 1)));
    this.localSdp = writeLocalSdp(sdp.text, this.ports);
    if (!isDeepStrictEqual(layout, this.tuned?.layout)) {
      await this.leave();
      for (const { local, isBareTs } of layout.flows) {
        this.packetizers[local] = isBareTs
          ? (this.packetizers[local] ?? new TsPacketizer(randomInt(2 ** 32)))
          : undefined;
      }
      this.joinedMs = performance.now();
      this.tuned = { layout, reception: await receiveFlows(layout, this.core.packetRadio, this.forward) };
    }
    this.announced = sdp;
  }

  private async leave(): Promise<void> {
    await this.tuned?.reception.close();
    this.tuned = this.announced = this.heardMs = undefined;
  }

  /** The ports are let go again, for the player to bind. */
  private async findPorts(count: number): Promise<void> {
    const held: Listener[] = [];
    try {
      while (this.ports.length + held.length < count)
        held.push(...(await listenOnPair(LOCAL_ADDRESS, () => undefined)));
      this.ports.push(...held.map(({ port }) => port));
    } finally {
      await Promise.all(held.map((listener) => listener.close()));
    }
  }

  private readonly forward = (local: number, payload: Buffer): void => {
    this.heardMs = performance.now();
    const packetizer = this.packetizers[local];
    const packet = packetizer ? packetizer.wrap(payload, this.heardMs) : payload;
    if (packet) this.socket?.send(packet, { address: LOCAL_ADDRESS, port: this.ports[local] });
  };

  private enter(state: ForwardingState): boolean {
    if (state === this.state || this.closed) return false;
    this.onState((this.state = state));
    return true;
  }
}
