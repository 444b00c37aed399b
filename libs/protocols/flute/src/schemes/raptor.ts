// The wire format of Raptor, FEC Encoding ID 1 (RFC 5053 3).
//
//  OTI: | transfer length, 48 bits | reserved, 16 | symbol length, 16 | Z, 16 | N, 8 | Al, 8 |
import { readUint, writeUint } from '../wire/lct';
import { countBlocks, type FountainFormat, type Oti, requireLength } from './scheme-format';

const COMMON_OTI_BYTES = 10;
const SCHEME_INFO_BYTES = 4;

function raptorOti(transferLength: number, symbolSize: number, info: Uint8Array): Oti {
  const sourceBlocks = readUint(info, 0, 2);
  return { scheme: 'raptor', transferLength, symbolSize, sourceBlocks, subBlocks: info[2], alignment: info[3] };
}

/** The example of TR 26.946 7.2.1.3 encodes eight hexadecimal digits in place of the four bytes. */
function withoutHexSpelling(info: Uint8Array): Uint8Array {
  const text = Buffer.from(info).toString('latin1');
  return /^[0-9a-f]{8}$/i.test(text) ? Buffer.from(text, 'hex') : info;
}

export const RAPTOR: FountainFormat = {
  scheme: 'raptor',
  name: 'Raptor',
  encodingId: 1,
  esiBits: 16,
  minBlockSymbols: 4,
  maxBlockSymbols: 8192,
  // The triple generator works modulo Q (RFC 5053 5.4.4.4), so ESIs from Q on only repeat earlier symbols.
  distinctSymbols: 65_521,

  otiFromExtension(content) {
    requireLength('EXT_FTI', content, COMMON_OTI_BYTES + SCHEME_INFO_BYTES);
    return raptorOti(readUint(content, 0, 6), readUint(content, 8, 2), content.subarray(COMMON_OTI_BYTES));
  },

  otiFromFdt(transferLength, { symbolSize, maxBlockSymbols, schemeInfo }) {
    if (symbolSize === undefined || schemeInfo === undefined) return undefined;
    const info = withoutHexSpelling(schemeInfo);
    requireLength('FEC-OTI-Scheme-Specific-Info', info, SCHEME_INFO_BYTES);
    const oti = raptorOti(transferLength, symbolSize, info);
    // Some senders leave Z at 0 and mean the maximum source block length to decide.
    if (oti.sourceBlocks === 0 && maxBlockSymbols) {
      oti.sourceBlocks = countBlocks(transferLength, symbolSize, maxBlockSymbols);
    }
    return oti;
  },

  encodeSchemeInfo({ sourceBlocks, subBlocks, alignment }) {
    const info = Uint8Array.of(0, 0, subBlocks, alignment);
    writeUint(info, 0, 2, sourceBlocks);
    return info;
  },
};
