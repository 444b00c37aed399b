// Writes packet headers as MBMS uses them: FLUTE version 1, a zero 32-bit CCI, and a TSI and TOI of 16 bits each.
import { encodeNoCodeOti, NO_CODE, type NoCodeOti } from '../schemes/no-code';
import type { SchemeFormat } from '../schemes/scheme-format';
import { EXT_FDT, EXT_FTI, FDT_TOI, FLAG_HALF_WORD, LCT_VERSION, PAYLOAD_ID_BYTES, writeUint } from './lct';

const FLUTE_VERSION = 1;
const LCT_BYTES = 12;
const EXT_FDT_BYTES = 4;
const EXT_FTI_BYTES = 16;

/** All that comes before the symbols. */
export const DATA_HEADER_BYTES = LCT_BYTES + PAYLOAD_ID_BYTES;
export const FDT_HEADER_BYTES = DATA_HEADER_BYTES + EXT_FDT_BYTES + EXT_FTI_BYTES;

function lctHeader(lctBytes: number, codepoint: number, tsi: number, toi: number): Uint8Array {
  const header = new Uint8Array(lctBytes);
  header.set([LCT_VERSION << 4, FLAG_HALF_WORD, lctBytes / 4, codepoint]);
  writeUint(header, 8, 2, tsi);
  writeUint(header, 10, 2, toi);
  return header;
}

/** The header that the packets of one object share. */
export class ObjectHeader {
  private constructor(
    private readonly lct: Uint8Array,
    private readonly esiRange: number,
  ) {}

  static forFile(tsi: number, toi: number, format: Pick<SchemeFormat, 'encodingId' | 'esiBits'>): ObjectHeader {
    return new ObjectHeader(lctHeader(LCT_BYTES, format.encodingId, tsi, toi), 2 ** format.esiBits);
  }

  static forFdt(tsi: number, instanceId: number, oti: NoCodeOti): ObjectHeader {
    const lct = lctHeader(FDT_HEADER_BYTES - PAYLOAD_ID_BYTES, NO_CODE.encodingId, tsi, FDT_TOI);
    lct[LCT_BYTES] = EXT_FDT;
    writeUint(lct, LCT_BYTES + 1, 3, (FLUTE_VERSION << 20) | instanceId);
    lct.set([EXT_FTI, EXT_FTI_BYTES / 4, ...encodeNoCodeOti(oti)], LCT_BYTES + EXT_FDT_BYTES);
    return new ObjectHeader(lct, 2 ** NO_CODE.esiBits);
  }

  /** Writes the header and the FEC Payload ID, and returns their length. */
  write(target: Uint8Array, offset: number, sbn: number, esi: number, closeFlags: number): number {
    const { lct } = this;
    // This runs for every packet, and for so few bytes a loop costs less than `set`, and shifts less than `writeUint`.
    for (let at = 0; at < lct.length; at++) target[offset + at] = lct[at];
    target[offset + 1] = lct[1] | closeFlags;
    const id = sbn * this.esiRange + esi;
    for (let at = 0; at < PAYLOAD_ID_BYTES; at++) target[offset + lct.length + at] = id >>> (24 - 8 * at);
    return lct.length + PAYLOAD_ID_BYTES;
  }
}
