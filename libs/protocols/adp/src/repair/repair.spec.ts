import fc from 'fast-check';
import { ProcedureError } from '../error';
import { readSymbolContainer, writeSymbolContainer } from './container';
import { readRepairError, RepairError, UnknownArgumentError, writeRepairError } from './errors';
import {
  argumentAfterUri,
  parseRepairQuery,
  parseRepairRequest,
  repairUrl,
  toEsiRuns,
  writeRepairQuery,
} from './query';

describe('the repair query', () => {
  const clip = 'www.example.com/bundesliga/VideoClip-10.3gp';
  const blocksOf = (rest: string) => parseRepairQuery(`fileURI=${clip}${rest}`).blocks;

  it.each([
    ['&SBN=1;ESI=696-1198', [{ sbn: 1, esis: [{ first: 696, count: 503 }] }]],
    ['&SBN=1;ESI=1392+342', [{ sbn: 1, esis: [{ first: 1392, count: 342 }] }]],
    ['&sbn=1%3Besi%3D1392%2B342&', [{ sbn: 1, esis: [{ first: 1392, count: 342 }] }]],
    [
      '&SBN=0;ESI=2,7-8',
      [
        {
          sbn: 0,
          esis: [
            { first: 2, count: 1 },
            { first: 7, count: 2 },
          ],
        },
      ],
    ],
    [
      '&SBN=4&SBN=6-9',
      [
        { sbn: 4, lastSbn: 4 },
        { sbn: 6, lastSbn: 9 },
      ],
    ],
    ['', []],
  ])('reads %s', (rest, blocks) => expect(blocksOf(rest)).toEqual(blocks));

  it("writes receiver B's request of TR 26.946 7.2.1.4", () => {
    const query = { fileUri: clip, blocks: [{ sbn: 1, esis: [{ first: 1392, count: 342 }] }] };
    expect(repairUrl('http://r/s', query)).toBe(`http://r/s?fileURI=${clip}&SBN=1;ESI=1392+342`);
    expect(repairUrl('http://r/s?k=1', query)).toContain('?k=1&fileURI=');
  });

  it('keeps a URI that is written as it is, and the + of a digest', () => {
    expect(parseRepairQuery('fileURI=http://a/b%20c?x=1&y=2&Content-MD5=ab+/abcdefghijklmnopqA==')).toEqual({
      fileUri: 'http://a/b%20c?x=1&y=2',
      contentMd5: 'ab+/abcdefghijklmnopqA==',
      blocks: [],
    });
  });

  it.each([
    ['SBN=0', /fileURI is missing/],
    ['file', /must start with fileURI=/],
    ['fileURI=a&fileURI=b', /given twice/],
    ['fileURI=%E0', /not percent-encoded UTF-8/],
    ['fileURI=a&ESI=3', /ESI needs a block/],
    ['fileURI=a&SBN=x', /SBN is "x"/],
    ['fileURI=a&SBN=1-2;ESI=3', /SBN is "1-2;ESI=3"/],
    ['fileURI=a&SBN=3-1', /ends before it starts/],
    ['fileURI=a&SBN=0;ESI=1,', /The ESI ""/],
    ['fileURI=a&SBN=0;ESI=1+0', /holds no symbol/],
    ['fileURI=a&TOI=-1', /TOI is "-1"/],
    ['fileURI=a&Content-MD5=abc', /^0002 Content-MD5 not valid/],
  ])('refuses %s', (text, cause) => expect(() => parseRepairQuery(text)).toThrow(cause));

  it('reads a request for a set of files', () => {
    const serviceId = 'urn:3gpp:0010120123hotdog';
    expect(parseRepairRequest(`serviceId=${serviceId}&fdtInstanceId=12`)).toEqual({ serviceId, fdtInstanceId: 12 });
    expect(parseRepairRequest(`serviceId=${encodeURIComponent(serviceId)}&fdtGroupId=a%20b`)).toEqual({
      serviceId,
      fdtGroupId: 'a b',
    });
    for (const text of [
      'serviceId=a',
      'fdtGroupId=g',
      'serviceId=a&fdtGroupId=g&fdtInstanceId=1',
      'serviceId=a&fdtGroupId=g&SBN=0',
    ])
      expect(() => parseRepairRequest(text)).toThrow(/serviceId, and either/);
  });

  it('knows an unknown argument wherever it stands', () => {
    for (const text of ['new=1&fileURI=a', 'fileURI=a&SBN=0&new=1', 'serviceId=a&fdtInstanceId=1&new='])
      expect(() => parseRepairRequest(text)).toThrow(UnknownArgumentError);
    const texts = ['fileURI=a&new=1&SBN=0', 'fileURI=a?b=1&c=2', 'fileURI=a%26b%3D1', 'fileURI=a&SBN=0'];
    expect(texts.map(argumentAfterUri)).toEqual(['new', undefined, undefined, undefined]);
  });

  it('reads back what it writes, through a URL parser', () => {
    const esis = fc.uniqueArray(fc.nat(50), { minLength: 1 }).map((list) => toEsiRuns(list.sort((a, b) => a - b)));
    const fileUri = fc.string({ unit: 'grapheme' }).map((path) => `http://a/${path}&SBN=1`);
    const query = fc.record({ fileUri, toi: fc.nat(), blocks: fc.array(fc.record({ sbn: fc.nat(), esis })) });
    const back = (text: string) => parseRepairQuery(new URL(`http://r/?${text}`).search.slice(1));
    fc.assert(
      fc.property(query, (given) => expect(back(writeRepairQuery(given))).toEqual(given)),
      { seed: 1 },
    );
  });
});

describe('the symbol container', () => {
  const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');

  it.each([
    ['raptor', '0002 0001 0203 aabb cc00'],
    ['raptorq', '0002 01 000203 aabb cc00'],
  ] as const)('has the FEC Payload ID of %s', (scheme, bytes) => {
    const format = { scheme, symbolSize: 2 };
    expect(writeSymbolContainer([{ sbn: 1, esi: 0x203, symbols: hex('aabbcc') }], format)).toEqual(hex(bytes));
    expect(readSymbolContainer(hex(bytes), format)).toEqual([{ sbn: 1, esi: 0x203, symbols: hex('aabbcc00') }]);
  });

  it('takes a short last symbol under No-Code only, and nothing else that is cut', () => {
    const short = hex('0002 0000 0005 aabb cc');
    expect(readSymbolContainer(short, { scheme: 'none', symbolSize: 2 })[0].symbols).toEqual(hex('aabbcc'));
    expect(() => readSymbolContainer(short, { scheme: 'raptor', symbolSize: 2 })).toThrow(/needs 2 symbols of 2/);
    for (const length of [3, 8]) {
      expect(() => readSymbolContainer(short.subarray(0, length), { scheme: 'none', symbolSize: 2 })).toThrow(
        ProcedureError,
      );
    }
  });
});

it.each([
  ['0001 File not found: "a/0003.bin"', 'fileNotFound'],
  ['0003 no such symbol', 'outOfRange'],
  ['File not found', undefined],
])('knows the error %j by its number', (line, name) => expect(readRepairError(line)).toBe(name));

it('writes an error as four digits and one line of ASCII', () => {
  expect(writeRepairError(new RepairError('groupNotFound', 'ü\n'), 400)).toBe(
    '0006 fdtGroupId not found: %C3%BC%0A\r\n',
  );
  expect(writeRepairError(new Error('Busy.'), 503)).toBe('0503 Busy.\r\n');
});
