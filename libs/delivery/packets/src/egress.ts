// A relay's way out: polices packets with a bounded queue, protects them, and puts them on the bearer.
import { randomInt } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { type Flow, type FlowSettings, type Meter, type PacketKind, packetLimits } from '@bmsc/bearer';
import { Protector, SOURCE_ID_BYTES } from '@bmsc/stream-fec';
import { IpCheck } from './ip-check';
import type { EgressSettings, Traffic } from './settings';

/** The pacer ticks once a millisecond at best, so a shorter queue would drop what is on time. */
const SHORTEST_QUEUE_MS = 10;
const END_PATIENCE_MS = 2000;

export class Egress {
  /** The most that every output takes in one piece. */
  readonly maxPayloadBytes: number;
  /** The most that is relayed. What FEC and tunnels add to a packet that fits the MTU is met by IP fragments. */
  private readonly largestBytes: number;
  /** The source packets' flow, and then that of the repair packets, whose bursts must not queue before them. */
  private readonly flows: Flow[];
  private readonly queueMs: number;
  private readonly protector?: Protector;
  private readonly ipCheck?: IpCheck;
  private blockTimer?: NodeJS.Timeout;
  private timedMs = Infinity;

  /** What does not leave is noted in `losses`. */
  constructor(
    private settings: EgressSettings,
    mtu: number,
    openFlow: (settings: FlowSettings) => Flow,
    private readonly losses: Pick<Traffic, 'dropped' | 'fault'>,
    private readonly meter: Meter,
  ) {
    const { flow, protection } = settings;
    this.queueMs = Math.max(settings.queueMs, SHORTEST_QUEUE_MS);
    this.flows = [openFlow({ ...flow, bufferMs: this.queueMs })];
    this.maxPayloadBytes = this.flows[0].maxPacketSize;
    this.largestBytes = packetLimits(mtu, flow.wholePackets ? flow : { address: flow.address }).maxPacketSize;
    if (flow.wholePackets) this.ipCheck = new IpCheck(settings.anyGroup ? undefined : flow.address);
    if (!protection) return;
    this.maxPayloadBytes -= SOURCE_ID_BYTES;
    // A flow has a compressor of its own, so this one must leave the context ids to the other.
    const repair = openFlow({
      ...flow,
      rohc: flow.rohc && { ...flow.rohc, flows: [] },
      channel: channelOf(flow, 1),
      bufferMs: 2 * protection.periodMs,
    });
    this.flows.push(repair);
    // A receiver that stayed on through a restart must not take new blocks for old ones.
    const options = { ...protection, maxPacketBytes: repair.maxPacketSize, firstBlock: randomInt(0x10000) };
    this.protector = new Protector(options, (packet) => {
      if (this.admits(repair)) put(repair, packet, protection.port, 'repair');
    });
  }

  get flowCount(): number {
    return this.settings.ports.length;
  }

  /** How full the queue is; at 1 packets are dropped. */
  get fullness(): number {
    return this.flows[0].reserve() < 0 ? 1 : (this.flows[0].departureMs() - Date.now()) / this.queueMs;
  }

  /** Takes on a new rate and channel model. False if the settings differ in more, which needs a new egress. */
  adjust(wanted: EgressSettings): boolean {
    const before = this.settings.flow;
    const { wireRateKbps, channel } = wanted.flow;
    const adjusted = (settings: EgressSettings): unknown => ({
      ...settings,
      flow: { ...settings.flow, wireRateKbps, channel },
    });
    if (!isDeepStrictEqual(adjusted(this.settings), adjusted(wanted))) return false;
    this.settings = wanted;
    if (before.wireRateKbps !== wireRateKbps) this.flows[0].setRate(wireRateKbps);
    if (isDeepStrictEqual(before.channel, channel)) return true;
    this.flows.forEach((flow, index) => flow.setChannel(channelOf(wanted.flow, index)));
    return true;
  }

  sendUntil(timeMs: number): void {
    for (const flow of this.flows) flow.sendUntil(timeMs);
  }

  /** Policing comes before protection, so that no repair is spent on what is dropped. */
  send(index: number, packet: Buffer): void {
    const { protector, ipCheck, flows, losses } = this;
    const port = this.settings.ports[index];
    if (port === undefined) return;
    if (packet.length > this.largestBytes) {
      losses.fault = `A packet has ${packet.length} bytes, and the MTU leaves room for ${this.largestBytes}.`;
      this.meter.countDropped('invalid');
    } else if (ipCheck && !ipCheck.passes(packet)) {
      losses.fault = ipCheck.fault;
      this.meter.countDropped('invalid');
    } else if (this.admits(flows[0])) {
      put(flows[0], packet, port, 'source', protector?.add(index + 1, packet, performance.now()));
      if (protector && protector.dueMs !== this.timedMs) this.timeBlock(protector);
    }
  }

  async close(mode: 'end' | 'silent'): Promise<void> {
    clearTimeout(this.blockTimer);
    const { flows } = this;
    if (mode === 'end') {
      this.protector?.finishBlock();
      const sent = Promise.all(flows.map((flow) => new Promise<void>((resolve) => flow.afterSent(resolve))));
      await Promise.race([sent, new Promise((resolve) => setTimeout(resolve, END_PATIENCE_MS).unref())]);
    } else {
      for (const flow of flows) flow.discard();
    }
    await Promise.all(flows.map((flow) => flow.close()));
  }

  private admits(flow: Flow): boolean {
    if (flow.reserve() >= 0) return true;
    this.losses.dropped++;
    this.meter.countDropped('overflow');
    return false;
  }

  private timeBlock(protector: Protector): void {
    clearTimeout(this.blockTimer);
    this.timedMs = protector.dueMs;
    this.blockTimer = setTimeout(() => protector.finishBlock(), protector.dueMs - performance.now());
  }
}

function put(flow: Flow, packet: Buffer, port: number, kind: PacketKind, payloadId?: number): void {
  const start = flow.reserve();
  if (start < 0) return;
  const end = start + packet.copy(flow.buffer, start);
  flow.push((payloadId === undefined ? end : flow.buffer.writeUInt32BE(payloadId, end)) - start, port, kind);
  flow.flush();
}

/** Each flow has a seed of its own, or both would lose their nth packet. */
function channelOf({ channel }: FlowSettings, index: number): FlowSettings['channel'] {
  return channel?.seed === undefined ? channel : { ...channel, seed: (channel.seed ^ index) >>> 0 };
}
