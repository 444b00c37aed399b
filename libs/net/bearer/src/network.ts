// The settings that every flow of a pacer shares, and those of one flow.
import { type ChannelSettings, checkChannel } from '@bmsc/loss-model';
import { checkRohc, type RohcChannel } from '@bmsc/rohc';
import { canonicalAddress, type Endpoint, ipOverheadBytes } from '@bmsc/udp';
import { outerBytes, type OutputSettings } from './outputs/settings';

export const SEND_PATHS = ['auto', 'batched', 'offload', 'portable'] as const;

export interface NetworkSettings {
  /** The name or an address of the interface to send from. The default is the loopback interface. */
  interface?: string;
  ttl: number;
  dscp: number;
  /** The largest IP packet, headers included. */
  mtu: number;
  /** `batched` is sendmmsg, and `offload` adds UDP_SEGMENT; `portable` is dgram; `auto` is `batched` where that works. */
  sendPath: (typeof SEND_PATHS)[number];
}

/** Kilobits a second, which is also bits a millisecond. */
export type RateKbps = number | 'max';

export interface FlowSettings extends Endpoint {
  /** Flows that name the same bearer share its rate, which the one opened last sets. */
  bearer: string;
  /** Counts whole IP packets. */
  wireRateKbps: RateKbps;
  /** Overrides the network's. */
  dscp?: number;
  /** Impairs the packets once they have been paced, before any output. */
  channel?: ChannelSettings;
  /** Each gets every packet. By default there is one, `multicast`. */
  outputs?: OutputSettings[];
  /** For a live source: how much may wait for the pacer, as time at the bearer's rate. */
  bufferMs?: number;
  /** The packets come with their IP headers. */
  wholePackets?: boolean;
  /** Header compression on the `tunnel` and `gtp-u` outputs. */
  rohc?: RohcChannel;
  /** The memory of a `Meter`. Flows that one thread fills may share one. */
  meter?: SharedArrayBuffer;
}

export interface PacketLimits {
  /** The largest packet that a flow may be given, so that no output exceeds the MTU. */
  maxPacketSize: number;
  /** What each costs of the bearer's rate on top of its length. Outer headers end before the radio, and cost nothing. */
  overheadBytes: number;
}

export function packetLimits(
  mtu: number,
  flow: Pick<FlowSettings, 'address' | 'outputs' | 'wholePackets' | 'rohc'>,
): PacketLimits {
  const overheadBytes = flow.wholePackets ? 0 : ipOverheadBytes(flow.address);
  return {
    maxPacketSize: mtu - outerBytes(flow.address, flow.outputs ?? [], flow.rohc) - overheadBytes,
    overheadBytes,
  };
}

/** The least and the most of each setting. Every IPv4 host takes packets of 576 bytes (RFC 791). */
export const NETWORK_LIMITS = {
  ttl: [1, 255],
  dscp: [0, 63],
  mtu: [576, 65535],
  port: [1, 65535],
  teid: [0, 2 ** 32 - 1],
} as const;

export function checkNetwork(network: NetworkSettings): void {
  for (const name of ['ttl', 'dscp', 'mtu'] as const) checkLimits(name, network[name]);
}

export function checkFlow(flow: FlowSettings): void {
  canonicalAddress(flow.address);
  checkLimits('port', flow.port);
  if (flow.dscp !== undefined) checkLimits('dscp', flow.dscp);
  checkRate(flow.wireRateKbps);
  checkChannel(flow.channel ?? {});
  if (flow.rohc) checkRohc(flow.rohc);
  flow.outputs?.forEach(checkOutput);
}

function checkOutput(output: OutputSettings): void {
  if (!('address' in output)) return;
  canonicalAddress(output.address);
  if (output.port !== undefined) checkLimits('port', output.port);
  if (output.ttl !== undefined) checkLimits('ttl', output.ttl);
  if (output.type === 'gtp-u') checkLimits('teid', output.teid);
}

function checkLimits(name: keyof typeof NETWORK_LIMITS, value: number): void {
  const [min, max] = NETWORK_LIMITS[name];
  if (!Number.isInteger(value) || value < min || value > max) {
    throw new RangeError(`The ${name} is ${value}, but must be a whole number from ${min} to ${max}.`);
  }
}

export function checkRate(rate: RateKbps): void {
  if (rate !== 'max' && !(rate > 0)) throw new RangeError(`A rate must be above 0 kbit/s, not ${rate}.`);
}

export function bytesPerMs(rate: RateKbps): number {
  return rate === 'max' ? Infinity : rate / 8;
}
