import { XmbClient } from './xmb-client';

it.each([
  ['notifications', Infinity],
  ['reports', 700],
] as const)('reads every page of %s', async (list, mostInPage) => {
  const all = Array.from({ length: 2000 }, (_, index) => ({ id: String(3 * index + 1) }));
  const xmb = new XmbClient('http://bmsc.example', {});
  jest.spyOn(xmb, 'call').mockImplementation(async (_method, path) => {
    const { after, limit } = Object.fromEntries(new URL(path, xmb.baseUrl).searchParams);
    return all.filter(({ id }) => +id > +after).slice(0, Math.min(+limit, mostInPage));
  });
  expect(await xmb[list](1)).toEqual(all);
});

it('waits for the first page of notifications, and not for one after a full page', async () => {
  const xmb = new XmbClient('http://bmsc.example', {});
  const full = Array.from({ length: 1000 }, (_, index) => ({ id: String(index + 8) }));
  const call = jest.spyOn(xmb, 'call').mockResolvedValueOnce(full).mockResolvedValueOnce([]);
  await xmb.notifications(1, '7', { waitSeconds: 20 });
  expect(call.mock.calls.map(([, path]) => path)).toEqual([
    '/notifications?service=1&after=7&limit=1000&wait=20',
    '/notifications?service=1&after=1007&limit=1000',
  ]);
});
