import type { Carousel } from './carousel';
import { MAX_QUEUED, pickFiles, type Queued } from './window';

const file = (name: string, fields = {}): any => ({
  id: name.charCodeAt(0),
  name,
  status: 'prepared',
  version: 1,
  repetition: 1,
  roundsSent: 0,
  content: { size: 1000 },
  ...fields,
});
const pick = (
  files: any[],
  { queued = [] as Partial<Queued>[], carousel = { mode: 'none' } as Carousel, isAll = true } = {},
) =>
  pickFiles(files, isAll, queued as Queued[], carousel, 10_000).map(
    ({ file, round, last }) => `${file.name}${round}${last ? '.' : ''}`,
  );

it('goes round by round, and marks the last of each file', () => {
  expect(pick([file('a', { repetition: 3, roundsSent: 1 }), file('b')])).toEqual(['a1', 'b0.', 'a2.']);
});

it('counts the rounds that the channel already has, unless they are of an older version', () => {
  const queued = [{ fileId: file('a').id, version: 1, leftBytes: 1 }];
  expect(pick([file('a', { repetition: 2 })], { queued })).toEqual(['a1.']);
  expect(pick([file('a', { version: 2 })], { queued })).toEqual(['a0.']);
});

it('passes no file that is awaited, and starts no second round while there may be more files', () => {
  expect(pick([file('a', { repetition: 2 }), file('b', { status: 'fetching' }), file('c')])).toEqual(['a0']);
  expect(pick([file('a', { repetition: 2 })], { isAll: false })).toEqual(['a0']);
});

it('queues about a second, and a bounded number', () => {
  const carousel = { mode: 'back-to-back' } as const;
  expect(pick([file('a', { content: { size: 500_000 } })], { carousel })).toEqual(['a0', 'a1', 'a2']);
  expect(pick([file('a')], { carousel })).toHaveLength(MAX_QUEUED);
});
