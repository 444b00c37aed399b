// How an SDP describes protected flows and their repair flow, in the manner of MBMS streaming (TS 26.346).
import { RAPTOR_MAX_SOURCE_SYMBOLS } from '@bmsc/fec';
import type { BlockFormat } from '@bmsc/stream-fec';

const PROTECTED = 'UDP/MBMS-FEC';
const REPAIR = 'UDP/MBMS-REPAIR';
const DEFAULT_BUFFER_MS = 2000;

export const SOURCE_FEC_LINES = ['a=FEC-declaration:0 encoding-id=1', 'a=FEC:0'];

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
  fec?: { encodingId: number };
  attributes: string[];
}

export function protectedProtocol(protocol: string): string {
  return /^udp$/i.test(protocol) ? PROTECTED : `${PROTECTED}/${protocol}`;
}

/** The protocol of a flow once it has been through a recoverer. */
export function plainProtocol(protocol: string): string {
  return protocol.toUpperCase().startsWith(PROTECTED) ? protocol.slice(PROTECTED.length + 1) || 'udp' : protocol;
}

/** `leading` are the section's `c=` and `b=` lines. */
export function writeRepairSection(repair: RepairFlow, redundancyPercent: number, leading: string[]): string[] {
  const oti = Buffer.alloc(4);
  oti.writeUInt16BE(repair.symbolSize, 0);
  oti.writeUInt16BE(repair.maxSourceSymbols, 2);
  return [
    `m=application ${repair.port} ${REPAIR} *`,
    ...leading,
    SOURCE_FEC_LINES[0],
    `a=FEC-redundancy-level:0 redundancy-level=${redundancyPercent}`,
    `a=FEC-OTI-extension:0 ${oti.toString('base64')}`,
    `a=mbms-repair: 0 min-buffer-time=${repair.minBufferMs}`,
    SOURCE_FEC_LINES[1],
    `a=mbms-flowid: ${repair.flows.map(({ id, address, port }) => `${id}=${address}/${port}`).join(', ')}`,
  ];
}

/** Throws an error that names the fault of a repair flow which cannot be used. */
export function readRepairFlows(sections: Section[]): RepairFlow[] {
  return sections.filter(({ protocol }) => protocol.toUpperCase() === REPAIR).map(readRepairFlow);
}

function readRepairFlow({ address, port, fec, attributes }: Section): RepairFlow {
  const fault = (what: string): Error => new Error(`The repair flow on port ${port} needs ${what}.`);
  const find = (pattern: RegExp): string | undefined =>
    attributes.map((line) => pattern.exec(line)?.[1]).find((value) => value !== undefined);
  if (fec?.encodingId !== 1) throw fault(`Raptor: ${SOURCE_FEC_LINES[0]}`);
  const oti = Buffer.from(find(/^FEC-OTI-extension:\s*\d+\s+(\S+)/i) ?? '', 'base64');
  const [symbolSize, maxSourceSymbols] = oti.length < 4 ? [0, 0] : [oti.readUInt16BE(0), oti.readUInt16BE(2)];
  if (symbolSize === 0 || maxSourceSymbols === 0 || maxSourceSymbols > RAPTOR_MAX_SOURCE_SYMBOLS) {
    throw fault(`a=FEC-OTI-extension with a symbol size, and a block length up to ${RAPTOR_MAX_SOURCE_SYMBOLS}`);
  }
  const listed = (find(/^mbms-flowid:(.*)/i) ?? '').matchAll(/(\d{1,3})=([\da-f.:]+)\/(\d{1,5})/gi);
  const flows = Array.from(listed, ([, id, group, to]) => ({ id: Number(id), address: group, port: Number(to) }));
  if (flows.length === 0) throw fault('a line like a=mbms-flowid: 1=232.0.0.1/4002');
  const minBufferMs = Number(find(/^mbms-repair:.*min-buffer-time=(\d{1,8})/i) ?? DEFAULT_BUFFER_MS);
  return { address, port, symbolSize, maxSourceSymbols, minBufferMs, flows };
}
