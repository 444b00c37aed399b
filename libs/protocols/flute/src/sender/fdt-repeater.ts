// Sends the copies of one FDT instance among the data packets of the object that it describes.
import type { FdtFile } from '../fdt/fdt';
import { noCodeOti } from '../schemes/no-code';
import { ObjectHeader, DATA_HEADER_BYTES, FDT_HEADER_BYTES } from '../wire/write-header';
import type { Instance } from './object-list';
import { type ObjectPlan, packetLimit } from './object-plan';
import type { PacketFormat, Transmission } from './transmission';

/** For each of the first copies: the share of the data that goes before it, and the most packets that may. */
const OPENING_COPIES = [
  { share: 0, most: 0 },
  { share: 0, most: 0 },
  { share: 1 / 16, most: 8 },
  { share: 1 / 4, most: 32 },
  { share: 3 / 4, most: 128 },
];
/** Later copies take one packet in so many, whatever the rate. */
const DATA_PACKETS_PER_FDT_PACKET = 128;
/** An instance that objects share is repeated among all their packets, and a large one has fewer first copies. */
const SHARED = { dataPacketsPerFdtPacket: 32, largePackets: 16, largeOpeningCopies: 2 };

/** TS 26.346 L.4.4 leaves `Transfer-Length` out. An encoded object needs it, and so does 5G-MAG's middleware. */
export function fdtEntry({ object, round, last, mayRecur }: Omit<Transmission, 'id'>, plan: ObjectPlan): FdtFile {
  const isNeeded = object.contentEncoding || (plan.profile === '5g-mag' && !object.omitsTransferLength);
  const transferLength = isNeeded ? object.transferLength : undefined;
  return { ...object, transferLength, fec: plan.fecAttributes(round === 0 && last && !mayRecur) };
}

/** How many copies of an instance go with an object, and where. */
export class FdtSchedule {
  readonly symbolSize: number;
  readonly packetsPerCopy: number;
  readonly copies: number;
  private readonly opening: number[];
  /** Data packets between later copies, and the place from which they count. */
  private readonly gap: number;
  private readonly origin: number;

  /** `sinceCopy` is given for an instance that an earlier object has brought: the data packets since its last copy. */
  constructor(
    fdtBytes: number,
    private readonly dataPackets: number,
    format: PacketFormat,
    sinceCopy?: number,
  ) {
    this.symbolSize = packetLimit(format) - FDT_HEADER_BYTES;
    this.packetsPerCopy = Math.ceil(fdtBytes / this.symbolSize);
    const isNew = sinceCopy === undefined;
    const large = this.packetsPerCopy > SHARED.largePackets;
    // An empty object is nothing but its description.
    const count = isNew ? (large ? SHARED.largeOpeningCopies : OPENING_COPIES.length) : Number(dataPackets === 0);
    this.opening = OPENING_COPIES.slice(0, count).map(({ share, most }) =>
      Math.min(Math.floor(dataPackets * share), most),
    );
    this.gap = this.packetsPerCopy * (isNew ? DATA_PACKETS_PER_FDT_PACKET : SHARED.dataPacketsPerFdtPacket);
    this.origin = this.opening.at(-1) ?? -Math.min(sinceCopy ?? 0, this.gap);
    this.copies = count + Math.max(0, Math.floor((dataPackets - 1 - this.origin) / this.gap));
  }

  /** The data packets that follow the last copy. */
  get tail(): number {
    return this.dataPackets - this.position(this.copies - 1);
  }

  /** The number of data packets that go before a copy. */
  position(copy: number): number {
    return this.opening[copy] ?? this.origin + (copy - this.opening.length + 1) * this.gap;
  }
}

export class FdtRepeater {
  readonly schedule: FdtSchedule;
  readonly expiresMs: number;
  private readonly header: ObjectHeader;
  private readonly symbols: Uint8Array[] = [];
  private packetsSent = 0;

  constructor(
    { xml, id: instanceId, expiresMs }: Instance,
    /** How many of the object's data packets are still to come. */
    private readonly dataPackets: number,
    session: PacketFormat & { tsi: number },
    sinceCopy?: number,
  ) {
    this.expiresMs = expiresMs;
    const bytes = Buffer.from(xml);
    this.schedule = new FdtSchedule(bytes.length, dataPackets, session, sinceCopy);
    const { symbolSize, packetsPerCopy } = this.schedule;
    // A lone symbol may be short, so it is given the length of the files' symbols. MAD-FLUTE hangs on a smaller one.
    const statedSize = packetsPerCopy === 1 ? packetLimit(session) - DATA_HEADER_BYTES : symbolSize;
    this.header = ObjectHeader.forFdt(session.tsi, instanceId, noCodeOti(bytes.length, statedSize, packetsPerCopy));
    for (let at = 0; at < bytes.length; at += symbolSize) this.symbols.push(bytes.subarray(at, at + symbolSize));
  }

  isDue(dataPacketsLeft: number): boolean {
    const copy = Math.floor(this.packetsSent / this.symbols.length);
    return copy < this.schedule.copies && this.schedule.position(copy) <= this.dataPackets - dataPacketsLeft;
  }

  writePacket(target: Uint8Array, offset: number, closeFlags: number): number {
    const esi = this.packetsSent++ % this.symbols.length;
    const headerBytes = this.header.write(target, offset, 0, esi, closeFlags);
    target.set(this.symbols[esi], offset + headerBytes);
    return headerBytes + this.symbols[esi].length;
  }
}
