// Twenty live channels pushed at once: how soon a segment is on air, and whether anything grows with time.
// BENCH_LIVE_SECONDS sets the length.
import { randomBytes } from 'node:crypto';
import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from '@bmsc/udp';
import type { Session } from '@bmsc/xmb-client';
import { Client } from 'pg';
import { inParallel, startBenchLab, type BenchLab } from './lab';
import type { Measure } from './report';
import { percentile } from './statistics';

const CHANNELS = 20;
const SEGMENT = { ms: 2000, bytes: 250_000 };
const WARM_UP_MS = 6000;
const SAMPLE_MS = 1000;
/** With the shortest retention, the spool has filled and been swept by the middle of a minute's run. */
const SETTINGS = {
  BMSC_SEGMENT_RETENTION_SECONDS: '5',
  BMSC_REPAIR_OFFSET_SECONDS: '0',
  BMSC_REPAIR_PERIOD_SECONDS: '1',
};
const MAX_GROWTH = 1.15;
const ON_DISK = 'Tables in MB';
/** PostgreSQL vacuums once a minute, so the size on disk is judged in a long run only. */
const VACUUMED_SECONDS = 600;

interface Channel {
  session: Session;
  hls: boolean;
  /** By segment: when its PUT began, and when its first packet came. */
  pushedMs: Map<number, number>;
  heardMs: Map<number, number>;
  close(): Promise<unknown>;
}

function manifest(hls: boolean, startMs: number, last: number): string {
  const first = Math.max(0, last - 4);
  if (hls) {
    const segments = Array.from({ length: last - first + 1 }, (_, at) => `#EXTINF:2,\nseg-${first + at}.m4s\n`);
    return `#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:${first}\n${segments.join('')}`;
  }
  return `<MPD type="dynamic" availabilityStartTime="${new Date(startMs).toISOString()}"><Period><AdaptationSet>
    <Representation id="v"><SegmentTemplate media="seg-$Number$.m4s" startNumber="${first}"><SegmentTimeline>
    <S t="${first * 2}" d="2" r="${last - first}"/></SegmentTimeline></SegmentTemplate></Representation></AdaptationSet></Period></MPD>`;
}

async function open({ xmb }: BenchLab, index: number): Promise<Channel> {
  const hls = index % 2 === 1;
  const { id: serviceId } = await xmb.createService();
  const created = await xmb.createSession(serviceId, { 'session-type': 'Application', 'max-ingest-bitrate': 1500 });
  const { address = '', port = 0 } = created['x-bmsc'].bearer;
  const heardMs = new Map<number, number>();
  // An object's first packet is its FDT, which has TOI 0.
  const socket = await listen({ address, port }, (payload) => {
    if (payload[10] !== 0 || payload[11] !== 0) return;
    const number = /seg-(\d+)\.m4s"/.exec(Buffer.from(payload).toString('latin1'))?.[1];
    if (number && !heardMs.has(Number(number))) heardMs.set(Number(number), performance.now());
  });
  const session = await xmb.updateSession(serviceId, created.id, {
    'session-start': Math.floor(Date.now() / 1000),
    'session-stop': null,
    'application-session': {
      'application-service': hls ? 'application/vnd.apple.mpegurl' : 'application/dash+xml',
      'application-entry-point-url': `${created['application-session']?.['push-url']}live.${hls ? 'm3u8' : 'mpd'}`,
    },
  });
  return { session, hls, pushedMs: new Map(), heardMs, close: () => socket.close() };
}

/** The clock starts with the request, so the upload itself counts too. */
async function feed(
  { xmb }: BenchLab,
  { session, hls, pushedMs }: Channel,
  startMs: number,
  endMs: number,
): Promise<void> {
  for (let number = 0; startMs + number * SEGMENT.ms < endMs; number++) {
    const bytes = randomBytes(SEGMENT.bytes);
    await sleep(startMs + number * SEGMENT.ms - Date.now());
    pushedMs.set(number, performance.now());
    await xmb.push(session, `seg-${number}.m4s`, bytes);
    await xmb.push(session, hls ? 'live.m3u8' : 'live.mpd', Buffer.from(manifest(hls, startMs, number)));
  }
}

async function megabytesIn(folder: string): Promise<number> {
  const names = await readdir(folder, { recursive: true });
  const sizes = await Promise.all(
    names.map((name) =>
      stat(join(folder, name)).then(
        ({ size }) => size,
        () => 0,
      ),
    ),
  );
  return sizes.reduce((sum, size) => sum + size, 0) / 1e6;
}

async function connect({ dataDir }: BenchLab): Promise<Client> {
  const read = (name: string): Promise<string> => readFile(join(dataDir, 'postgres', name), 'utf8');
  const port = Number((await read('cluster/postmaster.pid')).split('\n')[3]);
  const client = new Client({
    host: '127.0.0.1',
    port,
    user: 'bmsc',
    password: (await read('password')).trim(),
    database: 'postgres',
  });
  await client.connect();
  return client;
}

async function sample({ pid, dataDir }: BenchLab, database: Client): Promise<Record<string, number>> {
  const status = await readFile(`/proc/${pid}/status`, 'utf8');
  const { rows } = await database.query<{ count: number; bytes: number }>(
    `SELECT ((SELECT count(*) FROM delivery_objects) + (SELECT count(*) FROM aired_objects) + (SELECT count(*) FROM notifications))::int AS count,
       sum(pg_total_relation_size(relid))::float8 AS bytes FROM pg_stat_user_tables`,
  );
  return {
    'Memory in MB': Number(/VmRSS:\s*(\d+)/.exec(status)?.[1]) / 1000,
    'Spool in MB': await megabytesIn(join(dataDir, 'spool')),
    'Table rows': rows[0].count,
    [ON_DISK]: rows[0].bytes / 1e6,
  };
}

export async function* liveSuite(): AsyncGenerator<Measure> {
  const seconds = Number(process.env.BENCH_LIVE_SECONDS ?? 70);
  if (!(seconds >= 20)) throw new Error('BENCH_LIVE_SECONDS must be a number from 20.');
  const lab = await startBenchLab(SETTINGS);
  const channels: Channel[] = [];
  let database: Client | undefined;
  try {
    const client = (database = await connect(lab));
    channels.push(...(await inParallel(CHANNELS, (index) => open(lab, index))));
    const startMs = Date.now() + 1000;
    const endMs = startMs + seconds * 1000;
    const samples: Record<string, number>[] = [];
    const watch = async (): Promise<void> => {
      for (; Date.now() < endMs; await sleep(Math.max(SAMPLE_MS, seconds * 3))) samples.push(await sample(lab, client));
    };
    await Promise.all([
      watch(),
      ...channels.map((one, at) => feed(lab, one, startMs + (at * SEGMENT.ms) / CHANNELS, endMs)),
    ]);
    await sleep(SEGMENT.ms);

    const all = channels.flatMap(({ pushedMs, heardMs }) =>
      [...pushedMs].map(([number, ms]) => ({ number, delayMs: (heardMs.get(number) ?? Infinity) - ms })),
    );
    const delays = all.filter(({ number }) => number * SEGMENT.ms >= WARM_UP_MS).map(({ delayMs }) => delayMs);
    const missing = all.filter(({ delayMs }) => delayMs === Infinity).length;
    yield {
      name: `${CHANNELS} live channels of 1 Mbit/s for ${seconds} s`,
      measured: `${all.length - missing} of ${all.length} segments went on air`,
      target: { says: 'all', met: missing === 0 },
    };
    yield {
      name: 'From the PUT of a segment to its first packet',
      measured: `median ${percentile(delays, 0.5).toFixed(0)} ms, p99 ${percentile(delays, 0.99).toFixed(0)} ms`,
      target: { says: 'p99 under 100 ms', met: percentile(delays, 0.99) < 100 },
    };
    for (const name of Object.keys(samples[0])) {
      const peak = (from: number, to: number): number =>
        Math.max(...samples.slice(samples.length * from, samples.length * to).map((one) => one[name]));
      const [before, after] = [peak(0.5, 0.75), peak(0.75, 1)];
      yield {
        name: `${name}: peak of the last two quarters`,
        measured: `${before.toFixed(0)} and ${after.toFixed(0)}`,
        target:
          name === ON_DISK && seconds < VACUUMED_SECONDS
            ? undefined
            : { says: `at most ${MAX_GROWTH} x`, met: after <= before * MAX_GROWTH },
      };
    }
  } finally {
    await Promise.all(channels.map((channel) => channel.close()));
    await database?.end();
    await lab.stop();
  }
}
