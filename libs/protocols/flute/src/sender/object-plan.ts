// Decides how one object is cut into blocks, symbols and packets.
import { fountainParameters } from '@bmsc/fec';
import { BlockLayout } from '../schemes/block-layout';
import { FORMATS } from '../schemes/formats';
import { noCodeOti } from '../schemes/no-code';
import type { FecAttributes } from '../schemes/scheme-format';
import { DATA_HEADER_BYTES } from '../wire/write-header';
import type { FecChoice, FluteProfile, PacketFormat } from './transmission';

const MIN_PACKET_BYTES = 64;
const MAX_PACKET_BYTES = 65_527;
const MAX_5G_MAG_PACKET_BYTES = 2048;
/** The repair symbols of the largest Raptor block must fit the ESI space. */
export const MAX_REDUNDANCY_PERCENT = 600;
const NO_CODE_BLOCK_SYMBOLS = 64;
const NO_CODE_MAX_BLOCK_SYMBOLS = 0xffff;
const NO_CODE_MAX_BLOCKS = 2 ** 16;
/** Repair symbols in proportion cannot make up for the only packet of an object, so it is sent this often. */
const TINY_OBJECT_COPIES = 3;
const MIN_REPAIR_PACKETS = 8;

export function checkWholeNumber(what: string, value: number, min: number, max: number): void {
  if (!Number.isInteger(value) || value < min || value > max) {
    throw new RangeError(`${what} is ${value}, but must be a whole number from ${min} to ${max}.`);
  }
}

export function packetLimit({ profile, maxPacketSize }: PacketFormat): number {
  checkWholeNumber('The packet size', maxPacketSize, MIN_PACKET_BYTES, MAX_PACKET_BYTES);
  return profile === '5g-mag' ? Math.min(maxPacketSize, MAX_5G_MAG_PACKET_BYTES) : maxPacketSize;
}

/** Throws a RangeError that says why the choice cannot be sent. */
export function checkFecChoice(fec: FecChoice, profile: FluteProfile, maxPacketSize: number): void {
  const { scheme, redundancyPercent, symbolSize, subBlocks } = fec;
  const payloadSize = packetLimit({ profile, maxPacketSize }) - DATA_HEADER_BYTES;
  if (profile === '5g-mag' && scheme !== 'none') {
    throw new RangeError(`The 5g-mag profile has no FEC scheme "${scheme}"; choose "none", or the 3gpp profile.`);
  }
  if (!(redundancyPercent >= 0 && redundancyPercent <= MAX_REDUNDANCY_PERCENT)) {
    throw new RangeError(`The redundancy is ${redundancyPercent} %, but must be from 0 to ${MAX_REDUNDANCY_PERCENT}.`);
  }
  if (symbolSize !== undefined)
    checkWholeNumber('The symbol size, which must fit a packet,', symbolSize, 1, payloadSize);
  if (fec.blockSymbols !== undefined)
    checkWholeNumber('The block length', fec.blockSymbols, 1, NO_CODE_MAX_BLOCK_SYMBOLS);
  if (scheme !== 'none')
    fountainParameters(scheme, { transferLength: payloadSize, payloadSize, symbolSize, subBlocks });
  else if ((subBlocks ?? 1) !== 1) throw new RangeError('No-Code has no sub-blocks; choose Raptor, or leave them out.');
}

export class ObjectPlan {
  readonly profile: FluteProfile;
  readonly layout: BlockLayout;
  readonly symbolsPerPacket: number;
  /** How often each source packet is sent. */
  readonly copies: number;
  /** The packets of one pass, and their bytes of UDP payload. The FDT is not counted. */
  readonly packetCount: number = 0;
  readonly packetBytes: number = 0;
  private readonly redundancyPercent: number;
  private readonly minRepairSymbols: number;
  private readonly noCodeBlockSymbols: number;

  constructor(transferLength: number, fec: FecChoice, format: PacketFormat) {
    checkFecChoice(fec, format.profile, format.maxPacketSize);
    checkWholeNumber('The transfer length', transferLength, 0, 2 ** 48 - 1);
    this.profile = format.profile;
    const payloadSize = packetLimit(format) - DATA_HEADER_BYTES;
    const { scheme, symbolSize, subBlocks } = fec;
    const coded =
      scheme === 'none'
        ? undefined
        : fountainParameters(scheme, { transferLength, payloadSize, symbolSize, subBlocks });
    const noCodeSize = symbolSize ?? payloadSize;
    this.noCodeBlockSymbols = noCodeBlockSymbols(Math.ceil(transferLength / noCodeSize), fec.blockSymbols);
    this.layout = new BlockLayout(
      coded ? { scheme, transferLength, ...coded } : noCodeOti(transferLength, noCodeSize, this.noCodeBlockSymbols),
    );
    this.symbolsPerPacket = coded?.symbolsPerPacket ?? 1;
    this.redundancyPercent = coded ? fec.redundancyPercent : 0;
    // An object of one symbol is not tiny in this sense: one repair symbol does make up for it.
    const tiny = !coded || (coded.totalSymbols > 1 && coded.totalSymbols <= coded.symbolsPerPacket);
    this.copies = tiny && fec.scheme !== 'none' && fec.redundancyPercent > 0 ? TINY_OBJECT_COPIES : 1;

    const floored = fec.protectSmallObjects && !tiny && this.redundancyPercent > 0;
    this.minRepairSymbols = floored ? MIN_REPAIR_PACKETS * this.symbolsPerPacket : 0;

    for (let sbn = 0; sbn < this.layout.blockCount; sbn++) {
      const repair = this.repairSymbols(sbn);
      const packets = this.copies * this.packetsFor(this.layout.sourceSymbols(sbn)) + this.packetsFor(repair);
      this.packetCount += packets;
      this.packetBytes +=
        packets * DATA_HEADER_BYTES + this.copies * this.sourceBytes(sbn) + repair * this.layout.oti.symbolSize;
    }
  }

  /** Bytes of source symbols on the wire. No-Code leaves out the last symbol's padding (RFC 5445 3.2.2.2). */
  sourceBytes(sbn: number): number {
    const { layout } = this;
    return layout.oti.scheme === 'none' ? layout.byteLength(sbn) : layout.sourceSymbols(sbn) * layout.oti.symbolSize;
  }

  repairSymbols(sbn: number): number {
    return Math.max(Math.ceil((this.layout.sourceSymbols(sbn) * this.redundancyPercent) / 100), this.minRepairSymbols);
  }

  /** Each round takes the next run of repair ESIs, and the first run again when none is left. */
  firstRepairEsi(sbn: number, round: number): number {
    const [source, repair] = [this.layout.sourceSymbols(sbn), this.repairSymbols(sbn)];
    const { scheme } = this.layout.oti;
    if (repair === 0 || scheme === 'none') return source;
    return source + (round % Math.floor((FORMATS[scheme].distinctSymbols - source) / repair)) * repair;
  }

  /** An object that is sent again may use any ESI, and its description must not change (RFC 3926 3.3). */
  fecAttributes(onlyPass: boolean): FecAttributes {
    const { oti } = this.layout;
    const common = { encodingId: FORMATS[oti.scheme].encodingId, symbolSize: oti.symbolSize };
    if (oti.scheme === 'none') {
      const maxBlockSymbols = this.noCodeBlockSymbols;
      return { ...common, maxBlockSymbols, maxEncodingSymbols: maxBlockSymbols };
    }
    const format = FORMATS[oti.scheme];
    const maxBlockSymbols = this.layout.sourceSymbols(0);
    const maxEncodingSymbols = onlyPass ? maxBlockSymbols + this.repairSymbols(0) : format.distinctSymbols;
    return { ...common, maxBlockSymbols, maxEncodingSymbols, schemeInfo: format.encodeSchemeInfo(oti) };
  }

  private packetsFor(symbols: number): number {
    return Math.ceil(symbols / this.symbolsPerPacket);
  }
}

/** One block where the ESIs allow it, because GPAC ignores the SBN. Otherwise small ones, which cost receivers least. */
function noCodeBlockSymbols(symbols: number, chosen: number | undefined): number {
  const wanted = chosen ?? Math.max(NO_CODE_BLOCK_SYMBOLS, symbols <= NO_CODE_MAX_BLOCK_SYMBOLS ? symbols : 0);
  return Math.max(wanted, Math.ceil(symbols / NO_CODE_MAX_BLOCKS));
}
