// How an SDP describes protected flows and their repair flow, in the manner of MBMS streaming (TS 26.346).
import { RAPTOR_MAX_SOURCE_SYMBOLS } from '@bmsc/fec';
import type { BlockFormat } from '@bmsc/stream-fec';
import type { FecDeclaration } from './reader';

const PROTECTED = 'UDP/MBMS-FEC';
/** TS 26.346 names protected RTP only. This is the FEC framework's name for protected UDP (RFC 6364). */
const PROTECTED_UDP = 'FEC/UDP';
export const REPAIR_PROTOCOL = 'UDP/MBMS-REPAIR';
const DEFAULT_BUFFER_MS = 2000;

const DECLARATION = 'a=FEC-declaration:0 encoding-id=1';

export interface RepairFlow extends BlockFormat {
  address: string;
  port: number;
  minBufferMs: number;
  /** The flows that it protects. */
  flows: { id: number; address: string; port: number }[];
}

/** An `m=` section as `readSdp` of the announcement library gives it. */
interface Section {
  protocol: string;
  address: string;
  port: number;
  fec?: FecDeclaration;
  attributes: string[];
}

export function protectedProtocol(protocol: string): string {
  return /^udp$/i.test(protocol) ? PROTECTED_UDP : `${PROTECTED}/${protocol.replace(/^UDP\//i, '')}`;
}

/** The protocol of a flow once it has been through a recoverer. */
export function plainProtocol(protocol: string): string {
  if (protocol.toUpperCase() === PROTECTED_UDP) return 'udp';
  return protocol.toUpperCase().startsWith(PROTECTED) ? protocol.slice(PROTECTED.length + 1) || 'udp' : protocol;
}

/** Of a protected flow and of its repair flow. The OTI follows its declaration directly (8.3.1.8). */
export function fecLines({ symbolSize, maxSourceSymbols }: BlockFormat): string[] {
  const oti = Buffer.alloc(4);
  oti.writeUInt16BE(symbolSize, 0);
  oti.writeUInt16BE(maxSourceSymbols, 2);
  return [DECLARATION, `a=FEC-OTI-extension:0 ${oti.toString('base64')}`, 'a=FEC:0'];
}

/** `leading` are the section's `c=` and `b=` lines. */
export function writeRepairSection(repair: RepairFlow, redundancyPercent: number, leading: string[]): string[] {
  return [
    `m=application ${repair.port} ${REPAIR_PROTOCOL} *`,
    ...leading,
    ...fecLines(repair),
    `a=FEC-redundancy-level:0 redundancy-level=${redundancyPercent}`,
    `a=mbms-repair: 0 min-buffer-time=${repair.minBufferMs}`,
    `a=mbms-flowid: ${repair.flows.map(({ id, address, port }) => `${id}=${address}/${port}`).join(', ')}`,
  ];
}

/** Throws an error that names the fault of a repair flow which cannot be used. */
export function readRepairFlows(sections: Section[]): RepairFlow[] {
  return sections.filter(({ protocol }) => protocol.toUpperCase() === REPAIR_PROTOCOL).map(readRepairFlow);
}

function readRepairFlow({ address, port, fec, attributes }: Section): RepairFlow {
  const fault = (what: string): Error => new Error(`The repair flow on port ${port} needs ${what}.`);
  if (fec?.encodingId !== 1) throw fault(`Raptor: ${DECLARATION}`);
  const oti = Buffer.from(fec.otiExtension ?? '', 'base64');
  const [symbolSize, maxSourceSymbols] = oti.length < 4 ? [0, 0] : [oti.readUInt16BE(0), oti.readUInt16BE(2)];
  if (symbolSize === 0 || maxSourceSymbols === 0 || maxSourceSymbols > RAPTOR_MAX_SOURCE_SYMBOLS) {
    throw fault(`a=FEC-OTI-extension with a symbol size, and a block length up to ${RAPTOR_MAX_SOURCE_SYMBOLS}`);
  }
  const listed = (attributes.find((line) => /^mbms-flowid:/i.test(line)) ?? '').matchAll(
    /(\d{1,3})=([\da-f.:]+)\/(\d{1,5})/gi,
  );
  const flows = Array.from(listed, ([, id, group, to]) => ({ id: Number(id), address: group, port: Number(to) }));
  if (flows.length === 0) throw fault('a line like a=mbms-flowid: 1=232.0.0.1/4002');
  const { minBufferMs = DEFAULT_BUFFER_MS } = fec;
  return { address, port, symbolSize, maxSourceSymbols, minBufferMs, flows };
}
