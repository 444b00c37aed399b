// The wire format of RaptorQ, FEC Encoding ID 6 (RFC 6330 3).
//
//  OTI: | transfer length, 40 bits | reserved, 8 | symbol size, 16 | Z, 8 | N, 16 | Al, 8 |
import { readUint, writeUint } from '../wire/lct';
import { type FountainFormat, type Oti, requireLength } from './scheme-format';

const COMMON_OTI_BYTES = 8;
const SCHEME_INFO_BYTES = 4;

function raptorQOti(transferLength: number, symbolSize: number, info: Uint8Array): Oti {
  const subBlocks = readUint(info, 1, 2);
  return { scheme: 'raptorq', transferLength, symbolSize, sourceBlocks: info[0], subBlocks, alignment: info[3] };
}

export const RAPTORQ: FountainFormat = {
  scheme: 'raptorq',
  name: 'RaptorQ',
  encodingId: 6,
  esiBits: 24,
  minBlockSymbols: 1,
  maxBlockSymbols: 56_403,
  distinctSymbols: 2 ** 24,

  otiFromExtension(content) {
    requireLength('EXT_FTI', content, COMMON_OTI_BYTES + SCHEME_INFO_BYTES);
    return raptorQOti(readUint(content, 0, 5), readUint(content, 6, 2), content.subarray(COMMON_OTI_BYTES));
  },

  otiFromFdt(transferLength, { symbolSize, schemeInfo }) {
    if (symbolSize === undefined || schemeInfo === undefined) return undefined;
    requireLength('FEC-OTI-Scheme-Specific-Info', schemeInfo, SCHEME_INFO_BYTES);
    return raptorQOti(transferLength, symbolSize, schemeInfo);
  },

  encodeSchemeInfo({ sourceBlocks, subBlocks, alignment }) {
    const info = Uint8Array.of(sourceBlocks, 0, 0, alignment);
    writeUint(info, 1, 2, subBlocks);
    return info;
  },
};
