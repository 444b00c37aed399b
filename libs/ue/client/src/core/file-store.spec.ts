import { FileStore } from './file-store';

const file = (uri: string) => ({
  serviceId: 's',
  uri,
  version: uri,
  contentType: '',
  path: `/nonexistent/${uri}`,
  size: 0,
});

it('removes a file at its own time, before older ones', () => {
  const store = new FileStore('/nonexistent', 100, 3600);
  const nowMs = Date.now();
  store.add(file('lasting'));
  store.add(file('brief'), nowMs + 1000);
  store.expire(nowMs + 999);
  expect([...store.all]).toHaveLength(2);
  store.expire(nowMs + 1000);
  expect([...store.all].map(({ uri }) => uri)).toEqual(['lasting']);
});

it('keeps a max-stale file beyond its deadline, until access ends or its room is needed', () => {
  const store = new FileStore('/nonexistent', 100, 1);
  const nowMs = Date.now();
  const kept = (atMs: number) => (store.expire(nowMs + atMs), [...store.all].map(({ uri }) => uri));
  store.reserve(100);
  store.add({ ...file('static'), size: 100, spareUntilMs: Infinity }).promised = true;
  store.add({ ...file('filtered'), spareUntilMs: nowMs + 60_500 });
  store.add(file('plain'));
  expect(store.reserve(1)).toBe(1);
  expect([60_000, 60_500, 1e12].map(kept)).toEqual([['static', 'filtered'], ['static'], ['static']]);
  expect([store.reserve(1), kept(1e12)]).toEqual([0, []]);
});
