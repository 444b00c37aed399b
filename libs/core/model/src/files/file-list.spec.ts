import type { ListedFile } from '../types/listed-file';
import { listedName, pushedLocation, totalRepetitions } from './file-list';
import { readManifest } from './manifest';

describe('locations', () => {
  it("encodes what a URI cannot hold, and leaves out the provider's password", () => {
    expect(listedName({ url: 'https://me:secret@a.example/é 100%/a%20b+c?d&e' })).toBe(
      'https://a.example/%C3%A9%20100%25/a%20b+c?d&e',
    );
  });

  it('puts a pushed name below the display base', () => {
    expect(pushedLocation('http://a.example/news', 'x y/50%&+.txt')).toBe(
      'http://a.example/news/x%20y/50%25%26%2B.txt',
    );
  });
});

it.each([
  ['the original number again', 3, undefined, 3],
  ['no number', undefined, undefined, 3],
  ['the counter as it was read', 1, 'transmitting', 3],
  ['a counter that was read a round earlier', 2, 'transmitting', 3],
  ['a counter that was edited upwards', 5, 'transmitting', 7],
  ['zero, to stop it', 0, undefined, 2],
])('after 2 of 3 rounds, takes %s', (_, given, status, total) => {
  const entry = { url: '', repetitions: given, seenStatus: status } as ListedFile;
  expect(totalRepetitions(entry, { repetition: 3, roundsSent: 2 })).toBe(total);
});

it('does not add the cycles of a carousel to a counter that is sent back', () => {
  expect(
    totalRepetitions({ url: '', repetitions: 1, seenStatus: 'sent' }, { repetition: 1, roundsSent: 35 }, true),
  ).toBe(1);
});

describe('the file delivery manifest', () => {
  const read = (file: object) =>
    readManifest(Buffer.from(JSON.stringify({ FileList: [{ fileURL: 'http://a.example/1', ...file }] })))[0];
  const text = JSON.stringify(
    { FileManifest: { filelist: [{ fileUrl: 'http://a.example/é', fileRepetition: '2' }] } },
    null,
    1,
  );

  it.each([
    ['a byte-order mark and CRLF', Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ])('is read with %s', (_, bytes) => {
    expect(readManifest(bytes)).toEqual([{ url: 'http://a.example/é', repetitions: 2 }]);
  });

  it.each([
    [4_108_988_800, 1_900_000_000],
    [4_108_988_800 - 2 ** 32, 1_900_000_000],
    [10, 2_085_978_506],
  ])('reads the NTP time %d', (ntp, unix) => {
    expect(read({ fileEarliestFetchTime: ntp }).earliestFetchSeconds).toBe(unix);
  });

  it('counts keepUpdatedInterval in milliseconds', () => {
    expect(read({ keepUpdatedInterval: 1500 }).checkIntervalSeconds).toBe(1.5);
  });

  it('names the cause of what it refuses', () => {
    expect(() => read({ fileLatestFetchTime: 1_900_000_000 })).toThrow(
      /fileLatestFetchTime: .* looks like Unix seconds/,
    );
    expect(() => read({ keepUpdatedInterval: 30 })).toThrow(/is in milliseconds/);
    expect(() => readManifest(Buffer.from(text, 'latin1'))).toThrow(/not valid UTF-8/);
    expect(() => readManifest(Buffer.from('{\n"FileList": [],\n}'))).toThrow(/line 3, column 1/);
    expect(() => readManifest(Buffer.alloc(0))).toThrow(/FileList: is required/);
  });
});
