import type { FileEntry } from '../types/listed-file';
import { checkFileList } from './file-list';
import { listedLocations, rebased, type Taken } from './locations';

const AT = 'http://o.example/';
const placed = (name: string, location: string) => [{ name: AT + name, location: AT + location }];

function locate(files: (string | FileEntry)[], taken: Partial<Taken> = {}) {
  let drawn = 0;
  const entries = files.map((file) => (typeof file === 'string' ? { url: AT + file } : file));
  const locations = listedLocations(entries, { own: [], others: [], aired: [], ...taken }, () => String(++drawn));
  return locations.map((location) => location.replace(AT, ''));
}

it('leaves out user, query and fragment, unless a display URL has them', () => {
  const shown = { url: `${AT}b?sig=1`, displayUrl: `${AT}b?v=2` };
  expect(locate([{ url: 'http://me:pw@o.example/é.bin?sig=1#x' }, shown])).toEqual(['%C3%A9.bin', 'b?v=2']);
});

it.each([
  [['a.bin?1', 'a.bin?2', 'a.bin#3'], 'a.bin a~1.bin a~2.bin'],
  [['a.bin?1', 'a.bin'], 'a~1.bin a.bin'],
  [['v1.0/get?1', 'v1.0/get?2', '?1', '?2'], 'v1.0/get v1.0/get~1  ~2'],
  [[{ url: 'http://o.example?1' }, { url: 'http://o.example?2' }], 'http://o.example ~1'],
  [['a.bin?1', { url: `${AT}b`, displayUrl: `${AT}a.bin` }], 'a~1.bin a.bin'],
])('keeps %j apart', (files, expected) => {
  expect(locate(files).join(' ')).toBe(expected);
});

it.each<[string, string, Partial<Taken>, string]>([
  ['its own from before', 'a.bin?1', { own: placed('a.bin?1', 'a~7.bin') }, 'a~7.bin'],
  ['that of the same URL in another session', 'a.bin?1', { others: placed('a.bin?1', 'a~7.bin') }, 'a~7.bin'],
  ['not that of a file that it replaces', 'a.bin?2', { own: placed('a.bin?1', 'a.bin') }, 'a~1.bin'],
  ["not that of another session's file", 'a.bin', { others: placed('a.bin?1', 'a.bin') }, 'a~1.bin'],
  ['not one that can still be repaired', 'a.bin?1', { aired: [`${AT}a.bin`] }, 'a~1.bin'],
  ['its plain URL again, when it is listed again', 'a.bin', { aired: [`${AT}a.bin`] }, 'a.bin'],
  ['no query that a display URL once showed', 'a.bin?1', { own: placed('a.bin?1', 'a.bin?1') }, 'a.bin'],
  ['not one that its session uses', 'a', { own: placed('a?1', 'a'), others: placed('a', 'a') }, 'a~1'],
])('gives a file %s', (_, file, taken, expected) => {
  expect(locate([file], taken)).toEqual([expected]);
});

it('moves a file whose location the provider gives to another', () => {
  const files = ['a.bin?1', { url: `${AT}a.bin`, byteRange: true }];
  expect(locate(files, { own: placed('a.bin?1', 'a.bin') })).toEqual(['a~1.bin', 'a.bin']);
});

it('treats a URL below a distribution base alike', () => {
  const entries = ['a.bin?1', 'a.bin?2', 'b.bin'].map((name) => {
    const url = `http://me:pw@in.example/x/${name}`;
    return { url, ...rebased(url, 'http://me:pw@in.example/x/', AT) };
  });
  expect(locate(entries)).toEqual(['a.bin', 'a~1.bin', 'b.bin']);
});

it('offers no signed URL by unicast', () => {
  const check = (entry: object) => () =>
    checkFileList([{ url: `${AT}a?sig=1`, ...entry }], (index, reason) => new Error(`${index} ${reason}`));
  expect(check({ byteRange: true })).toThrow(/^0 .* needs a display URL/);
  expect(check({ unicastAvailable: true })).toThrow(/needs a display URL/);
  expect(check({ byteRange: true, displayUrl: `${AT}a` })).not.toThrow();
});
