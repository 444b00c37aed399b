// What a packet session asks for, in the terms that its types have in common, and the timing and rate that follow.
import type { SdpTemplate, TemplateFlow } from '@bmsc/sdp';
import { REPAIR_ID_BYTES, SOURCE_ID_BYTES, UNIT_HEADER_BYTES, type BlockFormat } from '@bmsc/stream-fec';
import type { Field } from '../../types/refusal';

/** Where the packets come from. The provider sends to `ports`; the BM-SC fetches from the others. */
export type PacketInput = { kind: 'ports' } | { kind: 'multicast' | 'rtsp' | 'transport-stream'; url: string };

export interface PacketSetup {
  input: PacketInput;
  /** What names the input, for messages. */
  inputField: Field;
  /** The provider makes whole IP packets. */
  forward: boolean;
  /** Absent where the source gives it, or the provider has not yet. */
  template?: SdpTemplate;
  /** Absent for those that the template implies. */
  flows?: TemplateFlow[];
}

/** Symbols are small, so that little is lost to padding. Sixteen of them hold seven MPEG-2 TS packets. */
export const PACKET_BLOCK_FORMAT: BlockFormat = { symbolSize: 84, maxSourceSymbols: 4096 };
export const LEAST_PROTECTED_DELAY_MS = 40;

const LONGEST_QUEUE_MS = 400;
const LONGEST_PERIOD_MS = 1000;
const USUAL_PACKET_BYTES = 1000;
const LARGE_PACKET_BYTES = 1400;
/** A medium sends at least a packet a frame, however low its rate. */
const FRAMES_A_SECOND = 50;
const MEDIA_WHILE_UNKNOWN = 2;

export interface PacketTiming {
  /** How long a packet may wait for the pacer. */
  queueMs: number;
  periodMs: number;
  /** What a receiver waits for repair: a period, and as long again for the repair packets to leave. */
  minBufferMs: number;
}

/** Shares out the session's delay bound, if it has one. */
export function packetTiming(maxDelayMs: number | undefined, isProtected: boolean): PacketTiming {
  const budgetMs = Math.floor(maxDelayMs ?? Infinity);
  const queueMs = Math.min(LONGEST_QUEUE_MS, isProtected ? budgetMs / 4 : budgetMs);
  const periodMs = isProtected ? Math.min(LONGEST_PERIOD_MS, Math.floor((budgetMs - queueMs) / 2)) : 0;
  return { queueMs, periodMs, minBufferMs: 2 * periodMs };
}

/** The headers depend on the number of packets, which the template may state as `a=maxprate` (RFC 3890). */
export function packetWireKbps(
  { template }: PacketSetup,
  payloadKbps: number,
  ipOverheadBytes: number,
  protection?: { redundancyPercent: number; periodMs: number },
): number {
  const bytes = payloadKbps * 125;
  const stated = (lines: string[] = []): number =>
    lines.reduce((sum, line) => sum + Number(/^a=maxprate:\s*(\d{1,6})/i.exec(line)?.[1] ?? 0), 0);
  const packets = Math.max(
    bytes / USUAL_PACKET_BYTES + FRAMES_A_SECOND * (template?.media.length ?? MEDIA_WHILE_UNKNOWN),
    Math.min(bytes, Math.max(stated(template?.session), stated(template?.media.flatMap(({ lines }) => lines)))),
  );
  const plain = bytes + packets * ipOverheadBytes;
  if (!protection) return plain / 125;
  const framing = REPAIR_ID_BYTES + UNIT_HEADER_BYTES + PACKET_BLOCK_FORMAT.symbolSize / 2;
  const repair = ((plain + packets * framing) * protection.redundancyPercent) / 100;
  const rounding = Math.min(bytes, (LARGE_PACKET_BYTES * 1000) / protection.periodMs);
  return (plain + packets * SOURCE_ID_BYTES + repair + rounding) / 125;
}
