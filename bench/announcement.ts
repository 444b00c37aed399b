// What announcing costs as services grow in number, how soon a receiver finds them, and what the api feels of it.
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { readBundle } from '@bmsc/announcement';
import { startServer } from '@bmsc/cli';
import { Reception, type ReceivedFile } from '@bmsc/receiver';
import { loadSettings, type Settings } from '@bmsc/runtime';
import { listen } from '@bmsc/udp';
import { connectToLab, readLabFile, type XmbClient } from '@bmsc/xmb-client';
import { DataSource } from 'typeorm';
import type { Measure } from './report';
import { elapsedMs, median } from './statistics';

const JOINS = 5;
const STREAM_SECONDS = 8;
const PUSH = { 'files-session': { 'ingest-mode': 'Push' } } as const;

interface Bench {
  xmb: XmbClient;
  db: DataSource;
  settings: Settings;
  folder: string;
}

async function settled({ db }: Bench): Promise<void> {
  while ((await db.query<unknown[]>('SELECT FROM announcement_changes LIMIT 1')).length > 0) await sleep(10);
}

/** Copies service 1 with its session, under other names and numbers, until there are `count`. */
async function growTo(bench: Bench, count: number): Promise<void> {
  const more = `generate_series((SELECT max(id) + 1 FROM services), ${count}) AS n`;
  await bench.db.query(`
    INSERT INTO bearers (id, provider_id, address, port, tmgi, shared, sais, payload_kbps, wire_kbps, booked_kbps)
      SELECT n, provider_id, host('239.193.0.0'::inet + n), 30000 + n, to_hex(2097152 + n) || '00F110', shared, sais,
        payload_kbps, wire_kbps, booked_kbps FROM bearers, ${more} WHERE id = 1;
    INSERT INTO services SELECT (jsonb_populate_record(services, jsonb_build_object(
        'id', n, 'uri', 'urn:uuid:' || gen_random_uuid(),
        'config', config || jsonb_build_object('names', ARRAY['Service ' || n])))).*
      FROM services, ${more} WHERE id = 1;
    INSERT INTO sessions SELECT (jsonb_populate_record(sessions,
        jsonb_build_object('id', n, 'service_id', n, 'bearer_id', n, 'tsi', n))).*
      FROM sessions, generate_series((SELECT max(id) + 1 FROM sessions), ${count}) AS n WHERE id = 1;
    ANALYZE`);
  await settled(bench);
}

/** From no stored fragment to the whole bundle in the spool. */
async function announceAllMs(bench: Bench): Promise<number> {
  await sleep(300);
  await bench.db.query('DELETE FROM announcements WHERE on_sach; UPDATE services SET version = version + 1');
  return elapsedMs(() => bench.xmb.updateService(1, {}).then(() => settled(bench)));
}

/** From joining the group to having read all the services. */
async function discover({ settings, folder }: Bench, count: number): Promise<{ ms: number; bytes: number }> {
  const reception = new Reception({ outDir: await mkdtemp(join(folder, 'received-')), tsi: 0 });
  const startMs = performance.now();
  const socket = await listen({ address: settings.sachAddress, port: settings.sachPort }, (payload) =>
    reception.push(payload, 'sach', Date.now()),
  );
  const [{ path }] = (await once(reception, 'file')) as [ReceivedFile];
  const bundle = await readFile(path);
  const found = readBundle(bundle).services.length;
  const ms = performance.now() - startMs;
  await Promise.all([socket.close(), reception.abort()]);
  if (found !== count) throw new Error(`The SACH has ${found} services, not ${count}.`);
  return { ms, bytes: bundle.length };
}

async function* atSize(bench: Bench, count: number): AsyncGenerator<Measure, number> {
  await growTo(bench, count);
  const costMs = median([await announceAllMs(bench), await announceAllMs(bench), await announceAllMs(bench)]);
  yield { name: `Announcing ${count} services`, measured: `${costMs.toFixed(0)} ms` };
  await sleep(3000);
  const joins = [];
  for (let n = 0; n < JOINS; n++) joins.push(await sleep(n * 400).then(() => discover(bench, count)));
  const times = joins.map(({ ms }) => ms / 1000);
  const spread = `median ${median(times).toFixed(1)} s, worst ${Math.max(...times).toFixed(1)} s`;
  yield { name: `First discovery among ${count}`, measured: `${spread}, ${(joins[0].bytes / 1000).toFixed(0)} kB` };
  return costMs;
}

/** One session is updated and read without a pause, while others start on the second. */
async function* underUpdates(bench: Bench, count: number): AsyncGenerator<Measure> {
  const { xmb, db } = bench;
  await growTo(bench, count);
  const firstStart = Math.ceil(Date.now() / 1000) + 2;
  for (let n = 0; n < STREAM_SECONDS - 3; n++)
    await xmb.updateSession(2 + n, 2 + n, { 'session-start': firstStart + n });
  const delay = monitorEventLoopDelay();
  delay.enable();
  const [reads, updates]: number[][] = [[], []];
  for (const endMs = Date.now() + STREAM_SECONDS * 1000; Date.now() < endMs;) {
    updates.push(
      await elapsedMs(() => xmb.updateSession(1, 1, { 'session-stop': firstStart + 9000 + updates.length })),
    );
    reads.push(await elapsedMs(() => xmb.getSession(1, 1)));
  }
  delay.disable();
  const lagMs = await elapsedMs(() => settled(bench));
  const [{ lateMs }] = await db.query<{ lateMs: number | null }[]>(
    `SELECT max(state_since_ms - start_ms) AS "lateMs" FROM sessions WHERE state = 'Session Active'`,
  );
  const name = `Stream of updates, ${count} announced`;
  yield {
    name: `${name}: read, update`,
    measured: `median ${median(reads).toFixed(0)} ms, ${median(updates).toFixed(0)} ms`,
  };
  yield { name: `${name}: longest stall`, measured: `${(delay.max / 1e6).toFixed(0)} ms` };
  yield { name: `${name}: last change`, measured: `in the bundle after ${lagMs.toFixed(0)} ms` };
  const target = { says: 'within 250 ms', met: lateMs !== null && lateMs <= 250 };
  yield { name: `${name}: clock`, measured: `at most ${lateMs} ms late`, target };
}

export async function* announcementSuite(): AsyncGenerator<Measure> {
  const folder = await mkdtemp(join(tmpdir(), 'bmsc-bench-'));
  const ports = { apiPort: 0, ingestPort: 0, unicastPort: 0, sachPort: randomInt(10_000, 20_000) };
  const settings = loadSettings({ flags: { dataDir: join(folder, 'data'), logLevel: 'warn', ...ports }, env: {} });
  const server = await startServer(settings, console.error);
  const db = new DataSource({ type: 'postgres', url: server.backends.databaseUrl, parseInt8: true });
  try {
    const { xmb } = await connectToLab(await readLabFile(settings.dataDir));
    const bench = { xmb, db: await db.initialize(), settings, folder };
    await xmb.createSession((await xmb.createService({ 'service-languages': ['en'] })).id, PUSH);
    const hundredMs = yield* atSize(bench, 100);
    const ratio = (yield* atSize(bench, 1000)) / hundredMs;
    const target = { says: 'about 10, at most 13', met: ratio <= 13 };
    yield { name: 'Announcing 1000 against 100', measured: `${ratio.toFixed(1)} times`, target };
    yield* underUpdates(bench, 10_000);
  } finally {
    if (db.isInitialized) await db.destroy();
    await server.stop();
    await rm(folder, { recursive: true, force: true });
  }
}
