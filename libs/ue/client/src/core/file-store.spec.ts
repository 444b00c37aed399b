import { FileStore } from './file-store';

it('removes a file at its own time, before older ones', () => {
  const store = new FileStore('/nonexistent', 100, 3600);
  const file = (uri: string) => ({
    serviceId: 's',
    uri,
    version: uri,
    contentType: '',
    path: `/nonexistent/${uri}`,
    size: 0,
  });
  const nowMs = Date.now();
  store.add(file('lasting'));
  store.add(file('brief'), nowMs + 1000);
  store.expire(nowMs + 999);
  expect([...store.all]).toHaveLength(2);
  store.expire(nowMs + 1000);
  expect([...store.all].map(({ uri }) => uri)).toEqual(['lasting']);
});
