// What TS 26.346 7.2 and L.4 ask of the sender's packets, and what GPAC needs of them.
import { isData, md5, raptor, seededBytes, TestSender } from '../../../../../test/support/flute';
import { ObjectPlan } from './object-plan';

const fec = { scheme: 'none', redundancyPercent: 0 } as const;
const fdtOf = (test: TestSender) => (test.drain(), test.of('fdt')[0].xml);
const attributesOfFile = (xml: string) => /<File .*>/.exec(xml)![0].match(/[\w:-]+(?==")/g);

describe('the FDT', () => {
  it('has schemaVersion 4, the attributes of L.4 and no others', () => {
    const xml = fdtOf(new TestSender().add(seededBytes(9000), { fec: raptor(20) }));
    expect(xml).toContain('<sv:schemaVersion>4<');
    expect(xml).not.toMatch(/Complete|FullFDT|Group|Session-Identity/);
    expect(attributesOfFile(xml)).toEqual([
      ...['TOI', 'Content-Location', 'Content-Length', 'Content-Type', 'Content-MD5', 'FEC-OTI-FEC-Encoding-ID'],
      ...['FEC-OTI-Maximum-Source-Block-Length', 'FEC-OTI-Encoding-Symbol-Length'],
      ...['FEC-OTI-Max-Number-of-Encoding-Symbols', 'FEC-OTI-Scheme-Specific-Info'],
    ]);
  });

  it('has Transfer-Length for a gzip file and under the 5g-mag profile', () => {
    const zipped = new TestSender().add(seededBytes(10), { contentEncoding: 'gzip', contentLength: 99 });
    const for5gMag = new TestSender({ profile: '5g-mag' }).add(seededBytes(10));
    for (const test of [zipped, for5gMag]) expect(fdtOf(test)).toContain('Transfer-Length="10"');
  });
});

it('gives every packet a zero CCI, a TSI and a TOI of 16 bits, no times, and extensions only with the FDT', () => {
  const test = new TestSender().add(seededBytes(9000), { fec: raptor(20) }).add(Buffer.alloc(0), { toi: 2 });
  test.sender.close();
  for (const packet of test.drain()) {
    expect([packet[0], packet[1] & ~3, packet.readUInt32BE(4)]).toEqual([0x10, 0x10, 0]);
    if (isData(packet)) expect(packet[2]).toBe(3);
    else expect([packet[2], packet[12], packet[16]]).toEqual([8, 192, 64]);
  }
});

it('keeps a Raptor sub-block below 256 KiB, also where the file is just that', () => {
  for (const size of [256 << 10, 512 << 10, 1 << 20, 50_000_000]) {
    const { layout } = new ObjectPlan(size, raptor(20, { symbolSize: 1024 }), { profile: '3gpp', maxPacketSize: 1472 });
    const { symbolSize, subBlocks, alignment } = layout.oti;
    const largestSubSymbol = Math.ceil(symbolSize / alignment / subBlocks) * alignment;
    expect(layout.sourceSymbols(0) * largestSubSymbol).toBeLessThan(256 << 10);
  }
});

describe('a No-Code file', () => {
  it.each([1, 1456, 93_185, 3_000_001])('of %i bytes is whole to a receiver that ignores the SBN', (size) => {
    const bytes = seededBytes(size);
    const test = new TestSender().add(bytes, { fec });
    const packets = test.drain().filter(isData);
    const symbolSize = Number(/<File .*Symbol-Length="(\d+)"/.exec(test.of('fdt')[0].xml)![1]);
    const received = Buffer.alloc(size);
    for (const packet of packets) received.set(packet.subarray(16), packet.readUInt16BE(14) * symbolSize);
    expect(md5(received)).toBe(md5(bytes));
  });

  it('is one block up to 65,535 symbols, and has small blocks beyond', () => {
    const blocksOf = (size: number) =>
      new ObjectPlan(size, fec, { profile: '3gpp', maxPacketSize: 1472 }).layout.blockCount;
    expect([50_000_000, 65_535 * 1456, 65_535 * 1456 + 1].map(blocksOf)).toEqual([1, 1, 1024]);
  });

  it('is read in slices, however large its block', () => {
    const reads: number[] = [];
    new TestSender().add(seededBytes(3_000_000), { fec }, (target) => void reads.push(target.length)).drain();
    expect(Math.max(...reads)).toBeLessThanOrEqual(256 << 10);
  });
});
