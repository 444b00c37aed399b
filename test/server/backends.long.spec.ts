// `bmsc serve` on a PostgreSQL and a Redis that the operator names, and the wake-up calls on both kinds of queue.
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WakeUps } from '@bmsc/jobs';
import { createLog, Metrics } from '@bmsc/runtime';
import { isDatabaseAway } from '@bmsc/store';
import { Client, Pool } from 'pg';
import { startBackends, type Backends } from '../../apps/cli/src/embedded';
import { postgresBackend, redisBackend } from '../../libs/core/jobs/src/queue-backend';
import { openDataSource } from '../../libs/core/store/src/data-source';
import { IdlePoller } from '../../libs/core/store/src/idle-poller';
import { runCli } from '../support/cli';
import { eventually } from '../support/eventually';
import { cleanEnv, Lab } from '../support/lab';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { freePort } from '../support/stack';

const folder = mkdtempSync(join(tmpdir(), 'bmsc-backends-'));
/** Labs on one database need one spool, or a later one looks in vain for the announcement that an earlier one stored. */
const spool = join(folder, 'spool');
const origin = useOrigin();
let backends: Backends;

beforeAll(async () => {
  backends = await startBackends({ dataDir: join(folder, 'stores'), queueBackend: 'auto' }, console.error);
});

afterAll(async () => {
  await backends.stop();
  rmSync(folder, { recursive: true, force: true });
});

async function redisPrefix() {
  const client = new Client(backends.databaseUrl);
  await client.connect();
  return `bmsc-${(await client.query('SELECT id FROM installation').finally(() => client.end())).rows[0].id}`;
}

function queuesOn(kind: 'redis' | 'postgres') {
  const lab = new Lab({ BMSC_QUEUE_BACKEND: kind, BMSC_SPOOL_DIR: spool });
  const opened: WakeUps[] = [];
  const open = async () => {
    const { redisUrl, databaseUrl } = backends;
    const backend =
      kind === 'redis' ? await redisBackend(redisUrl!, await redisPrefix()) : postgresBackend(databaseUrl);
    const log = createLog({ logLevel: 'warn' });
    opened.push(new WakeUps(backend, log, new Metrics(log)));
    return opened.at(-1)!;
  };

  beforeAll(() => {
    Object.assign(lab.env, { DATABASE_URL: backends.databaseUrl, REDIS_URL: backends.redisUrl });
    return lab.start();
  });
  afterEach(() => Promise.all(opened.splice(0).map((wakeUps) => wakeUps.close())));
  afterAll(async () => {
    const { code, stdout, stderr } = await lab.stop();
    expect(stderr).not.toMatch(/"level":"(warn|error)"/);
    expect(stdout).not.toContain(new URL(backends.databaseUrl).password);
    expect(code).toBe(0);
  });

  it('carries a file, and tells every sender of its session', async () => {
    expect((await lab.process.waitFor(/Queues +(\w+)/))[1]).toBe(kind === 'redis' ? 'Redis' : 'PostgreSQL');
    const heard: number[][] = [[], []];
    for (const ids of heard) await (await open()).onAir((more) => ids.push(...more));
    const session = await lab.pullSession([origin.serve('/news.txt', kind)]);
    expect((await session.tuner.file('news.txt')).bytes.toString()).toBe(kind);
    await eventually(() => heard.every((ids) => ids.includes(session.id)));
  });

  // No periodic pass stands behind these listeners, and with the lab stopped no other worker takes the jobs.
  it('wakes a worker for every call, and once for all those made while there was none', async () => {
    await lab.tidy();
    await lab.process.stop();
    const [caller, worker] = [await open(), await open()];
    let woken = 0;
    for (let call = 0; call < 100; call++) caller.wake('notify');
    await worker.onWake('notify', () => woken++);
    await eventually(() => woken > 0);
    for (let call = 0; call < 20; call++) {
      const before = woken;
      caller.wake('notify');
      await eventually(() => woken > before);
    }
    // The hundred calls leave as two, and the lab may have left one.
    expect(woken).toBeLessThanOrEqual(23);
  });
}

it('names a sender on another machine as the source, from a process with only the api role', async () => {
  const lab = new Lab({
    BMSC_ROLE: 'api',
    BMSC_INTERFACE: '192.0.2.10',
    DATABASE_URL: backends.databaseUrl,
    BMSC_SPOOL_DIR: spool,
  });
  try {
    await lab.start();
    const session = await lab.xmb.createSession((await lab.service()).id, {});
    expect(session['x-bmsc'].bearer.source).toBe('192.0.2.10');
  } finally {
    await lab.stop();
  }
});

it('leaves no timer of a worker on PostgreSQL that would hold up the exit', async () => {
  const [set, cleared] = [jest.spyOn(globalThis, 'setTimeout'), jest.spyOn(globalThis, 'clearTimeout')];
  const longTimers = () =>
    set.mock.results
      .filter((_, call) => set.mock.calls[call][1] === 30_000)
      .filter(({ value }) => !cleared.mock.calls.some(([timer]) => timer === value));
  const worker = postgresBackend(backends.databaseUrl).worker('idle', () => Promise.resolve());
  try {
    // Its wait for a job, and its look for stalled ones.
    await eventually(() => longTimers().length === 2);
  } finally {
    await worker.close(true);
    const left = longTimers().length;
    jest.restoreAllMocks();
    expect(left).toBe(0);
  }
});

describe('queues on PostgreSQL', () => queuesOn('postgres'));
needs('redis-server').describe('queues on Redis', () => queuesOn('redis'));

it('takes up the queues on PostgreSQL after the database refused their first connections', async () => {
  const log = createLog({ logLevel: 'silent' });
  const metrics = new Metrics(log);
  const url = Object.assign(new URL(backends.databaseUrl), { pathname: '/later' }).href;
  const wakeUps = new WakeUps(postgresBackend(url), log, metrics);
  const pool = new Pool({ connectionString: backends.databaseUrl });
  let woken = 0;
  try {
    wakeUps.wake('notify');
    await eventually(async () => expect(await metrics.text()).toMatch(/^bmsc_queue_errors_total [1-9]/m));
    await expect(wakeUps.onWake('notify', () => woken++)).rejects.toThrow('"later" does not exist');
    await pool.query('CREATE DATABASE later');
    await wakeUps.onWake('notify', () => woken++);
    wakeUps.wake('notify');
    await eventually(() => woken > 0);
  } finally {
    await Promise.all([wakeUps.close(), pool.end()]);
  }
});

describe('a connection to PostgreSQL', () => {
  let source: Awaited<ReturnType<typeof openDataSource>>;
  const errorOf = (work: Promise<unknown>) =>
    work.then(
      () => Promise.reject(new Error('It succeeded.')),
      (error: unknown) => error,
    );

  beforeAll(async () => {
    source = await openDataSource(backends.databaseUrl, createLog({ logLevel: 'silent' }), true);
  });
  afterAll(() => source.destroy());

  it('counts as an outage when it is ended or finds no room, and not for a wrong statement', async () => {
    await source.query("CREATE ROLE crowded LOGIN PASSWORD 'crowded' CONNECTION LIMIT 0");
    const crowded = Object.assign(new URL(backends.databaseUrl), { username: 'crowded', password: 'crowded' }).href;
    const errors = [await errorOf(new Client(crowded).connect())];
    const transaction = source.transaction(async (db) => {
      errors.push(await errorOf(db.query('SELECT pg_terminate_backend(pg_backend_pid())')));
      errors.push(await errorOf(db.query('SELECT 1')));
    });
    errors.push(await errorOf(transaction), await errorOf(source.query('SELECT 1 / 0')));
    expect(errors.map(isDatabaseAway)).toEqual([true, true, true, true, false]);
  });

  it('counts as an outage when it is cut without a word, or cannot be made, and not for words that look so', async () => {
    const { hostname, port } = new URL(backends.databaseUrl);
    const sockets: Socket[] = [];
    let isCut = false;
    const relay = createServer((near) => {
      if (isCut) return void near.resume().end();
      const far = connect(Number(port), hostname).on('error', () => undefined);
      near
        .on('error', () => undefined)
        .pipe(far)
        .pipe(near);
      near.on('close', () => far.destroy());
      sockets.push(near);
    });
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    const url = Object.assign(new URL(backends.databaseUrl), { port: (relay.address() as AddressInfo).port }).href;
    const relayed = await openDataSource(url, createLog({ logLevel: 'silent' }), true);
    const errors = [await errorOf(relayed.query("SELECT 'Connection terminated'::int"))];
    const transaction = relayed.transaction(async (db) => {
      const sleeping = errorOf(db.query('SELECT pg_sleep(5)'));
      await eventually(
        async () => (await source.query("SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).length,
      );
      isCut = true;
      sockets.forEach((socket) => socket.destroy());
      errors.push(await sleeping);
    });
    errors.push(await errorOf(transaction), await errorOf(relayed.query('SELECT 1')));
    await relayed.destroy();
    relay.close();
    expect(errors.map(isDatabaseAway)).toEqual([false, true, true, true]);
  });

  needs([process.platform === 'linux', '/proc/net/tcp needs Linux']).it(
    'is probed within seconds while it is silent',
    async () => {
      const [{ port }] = await source.query('SELECT inet_client_port() AS port');
      const local = `0100007F:${port.toString(16).toUpperCase().padStart(4, '0')}`;
      // Timer 2 is that of keep-alive, in hundredths of a second.
      const timer = new RegExp(`: ${local} \\S+ 01 \\S+ 02:(\\w+)`);
      await eventually(() =>
        expect(parseInt(timer.exec(readFileSync('/proc/net/tcp', 'utf8'))![1], 16)).toBeLessThanOrEqual(1000),
      );
    },
  );
});

describe('a wrong URL gets one line, without its password', () => {
  const password = 'hunter2';
  const changed = (url: string, parts: object) => Object.assign(new URL(url), { password, ...parts }).href;

  async function expectRefusal(variables: object, cause: RegExp, exitCode = 1) {
    const env = { ...cleanEnv(), DATABASE_URL: backends.databaseUrl, ...variables };
    const { code, stdout, stderr } = await runCli(['serve', '--role', 'sender', '--data-dir', folder], { env });
    expect(stderr).toMatch(/^bmsc: .+\n$/);
    expect(stderr).toMatch(cause);
    expect(stderr).not.toContain(password);
    expect([code, stdout]).toEqual([exitCode, '']);
  }

  it('DATABASE_URL with the wrong password', () =>
    expectRefusal({ DATABASE_URL: changed(backends.databaseUrl, {}) }, /PostgreSQL.+password authentication failed/));

  it('DATABASE_URL where nothing listens', async () => {
    const DATABASE_URL = changed(backends.databaseUrl, { port: await freePort() });
    await expectRefusal({ DATABASE_URL }, /PostgreSQL.+ECONNREFUSED 127\.0\.0\.1/);
  });

  it('DATABASE_URL of another kind', () =>
    expectRefusal({ DATABASE_URL: `mysql://bmsc:${password}@127.0.0.1/bmsc` }, /DATABASE_URL.+postgres:\/\//, 2));

  needs('redis-server').it('REDIS_URL with the wrong password', () =>
    expectRefusal({ REDIS_URL: changed(backends.redisUrl!, {}) }, /Redis.+WRONGPASS/),
  );

  it('REDIS_URL where nothing listens', async () => {
    await expectRefusal({ REDIS_URL: `redis://:${password}@127.0.0.1:${await freePort()}` }, /Redis.+ECONNREFUSED/);
  });

  it('REDIS_URL of a server that never answers', async () => {
    const mute = createServer((socket) => socket.on('error', () => undefined).resume());
    await once(mute.listen(0, '127.0.0.1'), 'listening');
    const REDIS_URL = `redis://:${password}@127.0.0.1:${(mute.address() as AddressInfo).port}`;
    await expectRefusal({ REDIS_URL }, /Redis.+no answer/).finally(() => mute.close());
  });
});

it('lets a loop rest while its table is empty, and wakes it with no call when a row comes or a look fails', async () => {
  const pool = new Pool({ connectionString: backends.databaseUrl });
  await pool.query('CREATE TABLE chores ()');
  let looks = 0;
  let passes = 0;
  const counting = { query: (look: any) => pool.query(look).finally(() => looks++) } as Pool;
  const pace = { everyMs: 20, whileAny: 'SELECT FROM chores', atRestMs: 3_600_000 };
  const loop = new IdlePoller(counting).loop(createLog({ logLevel: 'warn' }), pace, async () => void passes++);
  const passesDuringLooks = async () => {
    const afterLooks = async (count: number) => {
      const goal = looks + count;
      await eventually(() => expect(looks).toBeGreaterThanOrEqual(goal));
      return passes;
    };
    const before = await afterLooks(3);
    return (await afterLooks(1)) - before;
  };
  try {
    loop.wake();
    expect(await passesDuringLooks()).toBe(0);
    await pool.query('INSERT INTO chores DEFAULT VALUES');
    expect(await passesDuringLooks()).toBeGreaterThan(0);
    await pool.query('DELETE FROM chores');
    expect(await passesDuringLooks()).toBe(0);
    await pool.query('DROP TABLE chores');
    expect(await passesDuringLooks()).toBeGreaterThan(0);
  } finally {
    await loop.stop();
    await pool.end();
  }
});
