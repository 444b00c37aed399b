// The kinds of output that a flow can have, and what each adds to a packet.
import { type RohcChannel, rohcGrowthBytes } from '@bmsc/rohc';
import { type Endpoint, ipOverheadBytes } from '@bmsc/udp';

/** Where the outer packets go. */
export interface Remote {
  address: string;
  /** Overrides the network's. */
  interface?: string;
  /** By default the network's for a group, and 64 for a host. */
  ttl?: number;
}

/** The whole IP packet as a UDP payload: bare, or behind a GTP-U header as on M1-U. */
export type TunnelSettings = Remote & Endpoint & ({ type: 'tunnel' } | { type: 'gtp-u'; teid: number });

/** At `maxBytes` the file becomes `<path>.1`, and a new one starts. */
export interface CaptureSettings {
  type: 'pcap';
  path: string;
  maxBytes: number;
}

export type OutputSettings =
  /** To the flow's own address. */
  | { type: 'multicast' }
  /** The payloads, to another address. `port` stands for the flow's own, and its other ports keep their offsets. */
  | (Remote & { type: 'udp'; port?: number })
  | TunnelSettings
  | CaptureSettings;

export const GTP_HEADER_BYTES = 8;

/** By how much the largest outer packet outgrows the IP packet to `address` that it carries. */
export function outerBytes(address: string, outputs: OutputSettings[], rohc: RohcChannel | undefined): number {
  const added = outputs.map((output) => {
    if (!('address' in output)) return 0;
    if (output.type === 'udp') return ipOverheadBytes(output.address) - ipOverheadBytes(address);
    const gtpBytes = output.type === 'gtp-u' ? GTP_HEADER_BYTES : 0;
    return ipOverheadBytes(output.address) + gtpBytes + (rohc ? rohcGrowthBytes(rohc) : 0);
  });
  return Math.max(0, ...added);
}
