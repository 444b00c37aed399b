// The order, the rounds and the wire format in which a session's files go on air (TS 26.348 table 5.4-5).
import { randomBytes } from 'node:crypto';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { useOrigin } from '../support/origin';
import type { Tuner } from '../support/tuner';

const lab = useLab();
const origin = useOrigin();
const file = (name: string, entry = {}, size = 30_000) => ({
  'file-url': origin.serve(`/${name}`, randomBytes(size)),
  ...entry,
});

/** A session that starts when all its files are ready. */
async function stagedSession(files: object[], properties = {}) {
  const session = await lab.pullSession(files, { ...properties, 'session-start': nowSeconds() + 900 });
  await lab.notified(session.serviceId, 'file-ready-for-transmission', files.length);
  await session.update({ 'session-start': nowSeconds() });
  return session;
}

const order = ({ passes, files }: Tuner) =>
  passes()
    .map(({ toi }) => files.find((received) => received.toi === toi)?.location.at(-1))
    .join('');

it('sends the whole list, then again those whose counter is above zero', async () => {
  const session = await stagedSession([
    file('a', { 'file-repeatition-duration': 3 }),
    file('b'),
    file('c', { 'file-repeatition-duration': 2 }),
  ]);
  await lab.notified(session.serviceId, 'file-successfully-sent', 3);
  await eventually(() => expect(order(session.tuner)).toBe('abcaca'));
  expect(
    (await session.get())['files-session']['file-list'].map((entry: any) => entry['file-repeatition-duration']),
  ).toEqual([0, 0, 0]);
});

it('gives later rounds fresh repair symbols, and closes the object after the last', async () => {
  const session = await stagedSession([file('r', { 'file-repeatition-duration': 3 }, 300_000)]);
  await eventually(() => session.tuner.packets.some(({ closeObject }) => closeObject));
  const data = session.tuner.packets.filter(({ toi }) => toi !== 0);
  const timesSent = new Map<number, number>();
  for (const { esi } of data) timesSent.set(esi, (timesSent.get(esi) ?? 0) + 1);
  const [thrice, once] = [3, 1].map((times) => [...timesSent.values()].filter((count) => count === times).length);
  expect(thrice + once).toBeGreaterThanOrEqual(timesSent.size - 1);
  expect(once / thrice).toBeCloseTo(3 * 0.2, 1);
  expect(data.findIndex(({ closeObject }) => closeObject)).toBeGreaterThan(data.length * 0.9);
});

it('keeps the order of the list when the first file is slow to come', async () => {
  const slow = origin.serve('/x', (_, response) => void setTimeout(() => response.end(randomBytes(30_000)), 300));
  const pulled = await lab.pullSession([]);
  await pulled.update({ 'files-session': { 'file-list': [{ 'file-url': slow }, file('y')] } });
  await eventually(() => expect(order(pulled.tuner)).toBe('xy'));
});

it('sends the earliest target completion time first', async () => {
  const due = (seconds: number) => ({ 'target-reception-completion-time': nowSeconds() + seconds });
  const session = await stagedSession([file('d'), file('e', due(500)), file('f', due(100))]);
  await eventually(() => expect(order(session.tuner)).toBe('fed'));
});

it('runs a back-to-back carousel that a receiver can join in its third cycle', async () => {
  const carousel = { 'max-ingest-bitrate': 4000, 'files-session': { 'carousel-mode': 'back-to-back' } };
  const session = await stagedSession([file('g', { 'file-repeatition-duration': 1 }), file('h'), file('i')], carousel);
  await eventually(() => expect(order(session.tuner)).toMatch(/^ghighigh/));
  const late = await lab.tune(session.view['x-bmsc'].bearer);
  for (const name of ['/g', '/h', '/i'])
    expect((await late.file(name)).bytes).toEqual((await session.tuner.file(name)).bytes);
  expect(session.tuner.packets.filter(({ closeObject }) => closeObject)).toEqual([]);
  expect(await lab.notified(session.serviceId, 'file-successfully-sent', 3)).toHaveLength(3);

  await session.update({ 'files-session': { 'carousel-mode': 'none' } });
  await eventually(async () => expect(await session.statuses()).toEqual(['sent', 'sent', 'sent']));
});

it('starts a scheduled carousel again at each interval', async () => {
  const session = await stagedSession([file('j'), file('k')], {
    'files-session': { 'carousel-mode': 'scheduled', 'carousel-scheduled-interval': 2 },
  });
  await eventually(() => expect(order(session.tuner)).toMatch(/^jkjkjk/));
  const active = Number((await lab.notified(session.serviceId, 'session-state-change')).at(-1).date);
  const passes = session.tuner.passes();
  expect(passes[2].atMs).toBeGreaterThanOrEqual(active + 2000);
  expect(passes[4].atMs).toBeGreaterThanOrEqual(active + 4000);
});

it.each([
  ['the default', {}, 1, 1.2],
  [
    'the fec property',
    { fec: 'a=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=50' },
    1,
    1.5,
  ],
  ['x-bmsc.fec', { 'x-bmsc': { fec: { scheme: 'none' } } }, 0, 1],
  ['the scheme raptorq', { 'x-bmsc': { fec: { scheme: 'raptorq', redundancy: 30 } } }, 6, 1.3],
  ['encoding-id 6', { fec: 'a=FEC-declaration:0 encoding-id=6' }, 6, 1.2],
  ['the 5g-mag profile', { 'x-bmsc': { profile: '5g-mag' } }, 0, 1],
  ['the budget that the GBR leaves', { 'mc-extension': { gbr: 18_000 } }, 1, 1.73],
])('codes files as %s says', async (_, properties, codepoint, expansion) => {
  const session = await lab.pullSession([file('coded', {}, 500_000)], properties);
  await eventually(() => session.tuner.packets.some(({ closeObject }) => closeObject));
  await lab.notified(session.serviceId, 'file-successfully-sent');
  const data = session.tuner.packets.filter(({ toi }) => toi !== 0);
  expect(new Set(data.map((packet) => packet.codepoint))).toEqual(new Set([codepoint]));
  expect(data.reduce((sum, { size }) => sum + size - 16, 0) / 500_000).toBeCloseTo(expansion, 1);
});

it('compresses files when the session asks for gzip', async () => {
  const text = 'The same line again.\n'.repeat(20_000);
  const session = await lab.pullSession([origin.serve('/lines.txt', text)], {
    'x-bmsc': { 'content-encoding': 'gzip' },
  });
  expect((await session.tuner.file('lines.txt')).bytes.toString()).toBe(text);
  expect(session.tuner.fdts[0]).toContain('Content-Encoding="gzip"');
  expect(session.tuner.packets.length).toBeLessThan(50);
});
