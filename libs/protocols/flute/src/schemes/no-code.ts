// The wire format of Compact No-Code, FEC Encoding ID 0 (RFC 5445 3.2).
//
//  OTI: | transfer length, 48 bits | reserved, 16 | symbol length, 16 | maximum source block length, 32 |
import { readUint, writeUint } from '../wire/lct';
import { countBlocks, type Oti, requireLength, type SchemeFormat } from './scheme-format';

const OTI_BYTES = 14;

export interface NoCodeOti extends Oti {
  maxBlockSymbols: number;
}

export function noCodeOti(transferLength: number, symbolSize: number, maxBlockSymbols: number): NoCodeOti {
  const sourceBlocks = countBlocks(transferLength, symbolSize, maxBlockSymbols);
  return { scheme: 'none', transferLength, symbolSize, sourceBlocks, subBlocks: 1, alignment: 1, maxBlockSymbols };
}

export function encodeNoCodeOti(oti: NoCodeOti): Uint8Array {
  const bytes = new Uint8Array(OTI_BYTES);
  writeUint(bytes, 0, 6, oti.transferLength);
  writeUint(bytes, 8, 2, oti.symbolSize);
  writeUint(bytes, 10, 4, oti.maxBlockSymbols);
  return bytes;
}

export const NO_CODE: SchemeFormat = {
  scheme: 'none',
  name: 'No-Code',
  encodingId: 0,
  esiBits: 16,
  minBlockSymbols: 1,
  maxBlockSymbols: 2 ** 16,

  otiFromExtension(content) {
    requireLength('EXT_FTI', content, OTI_BYTES);
    return noCodeOti(readUint(content, 0, 6), readUint(content, 8, 2), readUint(content, 10, 4));
  },

  otiFromFdt(transferLength, { symbolSize, maxBlockSymbols }) {
    if (symbolSize === undefined || maxBlockSymbols === undefined) return undefined;
    return noCodeOti(transferLength, symbolSize, maxBlockSymbols);
  },
};
