// A file with a target time interrupts the one on air, a miss is told early, and a session on air works from memory.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { pipeline } from 'node:stream';
import { connectToDatabase, queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { Lab, nowSeconds, useLab } from '../support/lab';
import { useOrigin } from '../support/origin';

const lab = useLab();
const origin = useOrigin();

const due = (url: string, targetSeconds: number) => ({
  'file-url': url,
  'target-reception-completion-time': targetSeconds,
});
const listOf = (...files: object[]) => ({ 'files-session': { 'file-list': files } });

it('interrupts 1.5 MB at 400 kbit/s for 21 bytes that are due in 3 s, and then goes on where it was', async () => {
  const [bytes, text] = [randomBytes(1_500_000), 'Leave the beach, now.'];
  const large = { 'file-url': origin.serve('/large.bin', bytes) };
  const session = await lab.pullSession([large], { 'max-ingest-bitrate': 400 });
  await lab.notified(session.serviceId, 'file-download-started');
  const targetSeconds = nowSeconds() + 3;
  await session.update(listOf(large, due(origin.serve('/alert.txt', text), targetSeconds)));
  const alert = await session.tuner.file('alert.txt');
  expect(`${alert.bytes}`).toBe(text);
  const { packets } = session.tuner;
  expect(packets.find(({ toi }) => toi === alert.toi)!.atMs).toBeLessThan(targetSeconds * 1000);

  await session.update({ 'max-ingest-bitrate': 8000 });
  const sent = await lab.notified(session.serviceId, 'file-successfully-sent', 2);
  expect(sent.map((keys) => keys['late-ms'])).toEqual([undefined, undefined]);
  const received = await session.tuner.file('large.bin');
  expect(received.bytes.equals(bytes)).toBe(true);
  await eventually(() => packets.some(({ toi, closeObject }) => toi === received.toi && closeObject));
  const symbols = packets.filter(({ toi }) => toi === received.toi).map(({ esi }) => esi);
  expect(symbols).toEqual(symbols.map((_, at) => at));
  const afterAlert = packets.slice(packets.findLastIndex(({ toi }) => toi === alert.toi) + 1);
  expect(afterAlert[0].toi).toBe(0);
  expect(await lab.notified(session.serviceId, 'file-download-started')).toHaveLength(2);
  expect(await lab.notified(session.serviceId, 'file-will-be-late', 0)).toEqual([]);
});

it('tells of a miss before the time has come, lets a file pass that can be in time, and sends both', async () => {
  const session = await lab.pullSession([], { 'max-ingest-bitrate': 400 });
  const targetSeconds = nowSeconds() + 6;
  const hopeless = due(origin.serve('/hopeless.bin', randomBytes(1_000_000)), targetSeconds);
  const possible = due(origin.serve('/possible.txt', 'in time'), targetSeconds + 1);
  await session.update(listOf(hopeless, possible));
  const [warning] = await lab.notified(session.serviceId, 'file-will-be-late');
  expect(warning['file-url']).toBe(hopeless['file-url']);
  expect(Number(warning.date)).toBeLessThan(targetSeconds * 1000);
  // It takes 20 s.
  expect(Number(warning['late-ms'])).toBeGreaterThan(13_000);
  expect(Number(warning['late-ms'])).toBeLessThan(21_000);

  await session.tuner.file('possible.txt');
  await eventually(() => Date.now() > targetSeconds * 1000);
  await session.update({ 'max-ingest-bitrate': 8000 });
  const sent = await lab.notified(session.serviceId, 'file-successfully-sent', 2);
  expect(sent.map((keys) => [keys['file-url'], 'late-ms' in keys])).toEqual([
    [possible['file-url'], false],
    [hopeless['file-url'], true],
  ]);
  expect(await lab.notified(session.serviceId, 'file-will-be-late')).toHaveLength(1);
});

it('fetches a file with a target time ahead of those that are listed before it', async () => {
  const hanging = Array.from({ length: 20 }, (_, at) => ({ 'file-url': origin.serve(`/hang-${at}`, () => undefined) }));
  const session = await lab.pullSession([]);
  await session.update(listOf(...hanging, due(origin.serve('/first.txt', 'first'), nowSeconds() + 8)));
  const [sent] = await lab.notified(session.serviceId, 'file-successfully-sent');
  expect([sent['file-url'], sent['late-ms']]).toEqual([`${origin.url}/first.txt`, undefined]);
  await lab.xmb.deleteService(session.serviceId);
});

it('calls no update late that comes after the target time which its file has met', async () => {
  let text = 'first';
  const targetSeconds = nowSeconds() + 5;
  const url = origin.serve('/updated.txt', (_, response) => response.end(text));
  const session = await lab.pullSession([{ ...due(url, targetSeconds), 'keep-update-interval': 1 }]);
  await eventually(() => Date.now() > targetSeconds * 1000);
  text = 'second';
  const sent = await lab.notified(session.serviceId, 'file-successfully-sent', 2);
  expect(sent.map((keys) => keys['late-ms'])).toEqual([undefined, undefined]);
  expect(await lab.notified(session.serviceId, 'file-will-be-late', 0)).toEqual([]);
  await lab.xmb.deleteService(session.serviceId);
});

it('tells of a miss while the file is still being fetched', async () => {
  let answer: (() => void) | undefined;
  const url = origin.serve('/slow.txt', (_, response) => void (answer = () => response.end('at last')));
  const session = await lab.pullSession([]);
  await session.update(listOf(due(url, nowSeconds() + 3)));
  expect(await lab.notified(session.serviceId, 'file-will-be-late')).toMatchObject([
    { 'file-url': url, reason: expect.stringContaining('not fetched') },
  ]);
  answer!();
  await session.tuner.file('slow.txt');
  expect(await lab.notified(session.serviceId, 'file-will-be-late')).toHaveLength(1);
});

it('keeps carousels on air while another transaction holds their sessions, and commits those of others', async () => {
  const carousel = { 'max-ingest-bitrate': 400, 'files-session': { 'carousel-mode': 'back-to-back' } };
  const url = origin.serve('/round.bin', randomBytes(10_000));
  const held = await Promise.all(Array.from({ length: 7 }, () => lab.pullSession([url], carousel)));
  const other = await lab.pushSession();
  for (const { tuner } of held) await tuner.file('round.bin');
  const database = await connectToDatabase(lab);
  try {
    await database.query('BEGIN');
    await database.query('SELECT FROM sessions WHERE id = ANY($1) FOR NO KEY UPDATE', [held.map(({ id }) => id)]);
    // That is three times what a channel has queued.
    for (const [tuner, before] of held.map(({ tuner }) => [tuner, tuner.passes().length] as const))
      await eventually(() => tuner.passes().length > before + 15);
    await other.push('news.txt', 'news');
    await lab.notified(other.serviceId, 'file-successfully-sent');
  } finally {
    await database.end();
  }
  const rounds = held[0].tuner.passes().length - 1;
  await eventually(async () => {
    const [stored] = await queryLab(lab, 'SELECT rounds_sent FROM delivery_objects WHERE session_id = $1', [
      held[0].id,
    ]);
    expect(stored.rounds_sent).toBeGreaterThanOrEqual(rounds);
  });
});

describe('behind a tap on its database connections', () => {
  const PAIRS = 10;
  const tapped = new Lab();
  const tap = createServer();
  let asked = '';

  beforeAll(async () => {
    const database = await connectToDatabase(lab);
    await database.query('CREATE DATABASE tapped').finally(() => database.end());
    tap.on('connection', (client) => {
      const server = connect(database.port, '127.0.0.1');
      pipeline(client, server, client, () => undefined);
      client.on('data', (bytes) => (asked += bytes.toString('latin1')));
    });
    await once(tap.listen(0, '127.0.0.1'), 'listening');
    const { port } = tap.address() as AddressInfo;
    tapped.env.DATABASE_URL = `postgres://bmsc:${database.password}@127.0.0.1:${port}/tapped`;
    await tapped.start();
  });
  afterAll(async () => {
    await tapped.stop();
    tap.close();
  });

  /** The statements made while the sender says so many times that it runs, which it does once a second. */
  async function statementsDuring(beats: number): Promise<string[]> {
    asked = '';
    await eventually(() => asked.split('INSERT INTO senders').length > beats);
    return asked.match(/(SELECT|UPDATE|INSERT|WITH) [^\0]+/g)!;
  }

  it('makes no query for a session that is idle, or waits for its next cycle', async () => {
    const url = origin.serve('/hourly.txt', 'hourly');
    for (let pair = 0; pair < PAIRS; pair++) {
      await tapped.pushSession();
      const { serviceId } = await tapped.pullSession([url], { 'files-session': { 'carousel-mode': 'scheduled' } });
      await tapped.notified(serviceId, 'file-successfully-sent');
    }
    await statementsDuring(2);
    const statements = await statementsDuring(7);
    const timesOf = (statement: string) => statements.filter((other) => other === statement).length;
    expect(statements.filter((statement) => timesOf(statement) >= 2 * PAIRS)).toEqual([]);
    expect(statements.filter((statement) => /FROM "(sessions|delivery_objects)"/.test(statement))).toEqual([]);
  });
});
