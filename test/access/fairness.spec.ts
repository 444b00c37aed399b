// One provider cannot hold up another, however much work it asks for. The tests stretch that work by holding its rows.
import type { Client } from 'pg';
import { LOCK_SPACES } from '../../libs/core/store/src/locks';
import { connectToDatabase, queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { HLS } from '../support/ffmpeg-source';
import { nowSeconds, useLab } from '../support/lab';
import { liveSession } from '../support/live';
import { useOrigin } from '../support/origin';
import { enrol, refusal } from '../support/providers';

const lab = useLab();
const origin = useOrigin();

const MAY_PULL = { hosts: ['127.0.0.1'], 'allow-http': true };
const PUSH = { 'ingest-mode': 'Push' };
const later = () => ({ 'session-start': nowSeconds() + 900, 'session-stop': nowSeconds() + 1800 });

let database: Client;
let a: Awaited<ReturnType<typeof enrol>>;

beforeEach(async () => {
  database = await connectToDatabase(lab);
  a = await enrol(lab, MAY_PULL);
});
afterEach(async () => {
  await database.end();
  await lab.operator.call('DELETE', a.path);
});

/** The entries are not fetched while the test runs. */
const listOf = (count: number, more: object = {}) => ({
  'file-list': Array.from({ length: count }, (_, at) => ({
    'file-url': `${origin.url}/${at}`,
    'file-earliest-fetch-time': '2100-01-01T00:00:00Z',
    ...more,
  })),
});
const changedList = () => ({ 'files-session': listOf(3, { 'file-repeatition-duration': 2 }) });

/** A session of provider A, in a service of its own. Provider B is the lab's own. */
async function sessionOfA(properties: object = {}) {
  const service = await a.xmb.createService();
  const { id } = await a.xmb.createSession(service.id, { 'files-session': listOf(3), ...properties } as any);
  const path = `/services/${service.id}/sessions/${id}`;
  return { id, serviceId: service.id, path, patch: (body: object) => a.xmb.call<any>('PATCH', path, body) };
}

async function hold(sql: string, values: unknown[]) {
  await database.query('BEGIN');
  await database.query(sql, values);
}
const holdFilesOf = ({ id }: { id: unknown }) =>
  hold('SELECT FROM delivery_objects WHERE session_id = $1 FOR UPDATE', [id]);
/** Every change writes its notifications last. The announcer has some for A too, so it must be done first. */
async function holdNotificationsOf({ serviceId }: { serviceId: number }) {
  await eventually(async () => (await queryLab(lab, 'SELECT FROM announcement_changes')).length === 0);
  const lock = 'SELECT pg_advisory_xact_lock($1, hashtext(provider_id::text)) FROM services WHERE id = $2';
  await hold(lock, [LOCK_SPACES.notifications, serviceId]);
}
const letGo = () => database.query('ROLLBACK');

/** Begins A's work, and resolves once it waits for what the test holds. */
async function stalled<Result>(work: Promise<Result>) {
  work.catch(() => undefined);
  const waiting = 'SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))';
  await eventually(async () => (await database.query(waiting)).rowCount! > 0);
  return { finish: () => letGo().then(() => work) };
}

/** B creates a session, has it started by the clock, changes it, sends a file in it and deletes it. */
async function workAsB() {
  const session = await lab.pushSession({ 'session-start': nowSeconds() + 2 });
  await lab.notified(session.serviceId, 'service-announcement-change');
  expect(await session.update({ 'max-ingest-bitrate': 700 })).toMatchObject({ 'max-ingest-bitrate': 700 });
  await session.push('news.txt', 'news');
  await session.tuner.file('news.txt');
  await lab.xmb.call('DELETE', session.path);
}

describe('provider B is served', () => {
  it("during A's PATCH of a list, with more of A's requests waiting than the pool has connections", async () => {
    const [large, small] = [await sessionOfA(), await sessionOfA()];
    await holdFilesOf(large);
    const patch = await stalled(large.patch({ ...changedList(), 'max-ingest-bitrate': 300 }));
    const others = Array.from({ length: 24 }, (_, at) => small.patch({ 'max-ingest-bitrate': 100 + at }));
    await workAsB();
    expect(await patch.finish()).toMatchObject({ ...changedList(), 'max-ingest-bitrate': 300 });
    await Promise.all(others);
  });

  it("on air, for longer than a lease lasts, while A's PATCH holds its bearer", async () => {
    const session = await sessionOfA({ 'session-start': nowSeconds() });
    const ofB = await lab.pushSession();
    const leaseOf = async ({ id }: { id: unknown }) => {
      const sql = 'SELECT lease_until > now() AS runs FROM bearers JOIN sessions ON bearer_id = bearers.id';
      return (await queryLab(lab, `${sql} WHERE sessions.id = $1`, [id]))[0].runs;
    };
    await eventually(async () => expect(await leaseOf(session)).toBe(true));
    await holdFilesOf(session);
    const patch = await stalled(session.patch({ ...changedList(), 'max-ingest-bitrate': 300 }));
    await eventually(async () => expect(await leaseOf(session)).toBe(false));
    await ofB.push('late.txt', 'late');
    await ofB.tuner.file('late.txt');
    await patch.finish();
    await eventually(async () => expect(await leaseOf(session)).toBe(true));
  });

  it("while A's PATCH ends a session with files", async () => {
    const session = await sessionOfA({ 'session-start': nowSeconds() - 10 });
    await holdFilesOf(session);
    const patch = await stalled(session.patch({ 'session-stop': nowSeconds() }));
    await workAsB();
    expect(await patch.finish()).toMatchObject({ 'session-state': 'Session Terminated' });
  });

  it("while the clock ends A's session with files", async () => {
    const session = await sessionOfA({ 'session-start': nowSeconds(), 'session-stop': nowSeconds() + 3 });
    await holdFilesOf(session);
    const ending = await stalled(Promise.resolve());
    await workAsB();
    await ending.finish();
    await eventually(
      async () => (await a.xmb.call<any>('GET', session.path))['session-state'] === 'Session Terminated',
    );
  });

  it('while A deletes a session with files', async () => {
    const session = await sessionOfA({ 'session-start': nowSeconds() });
    await holdFilesOf(session);
    const deletion = await stalled(a.xmb.call('DELETE', session.path));
    await workAsB();
    await deletion.finish();
  });

  it('while the operator deletes A', async () => {
    const session = await sessionOfA({ 'session-start': nowSeconds() });
    await holdFilesOf(session);
    const deletion = await stalled(lab.operator.call('DELETE', a.path));
    await workAsB();
    await deletion.finish();
    expect(await refusal(a.xmb.createService())).toMatch(/^401/);
    a = await enrol(lab);
  });

  it("while A's deletion of a service on air waits to write its notifications", async () => {
    const { serviceId } = await sessionOfA({ 'session-start': nowSeconds(), 'files-session': PUSH });
    await holdNotificationsOf({ serviceId });
    const deletion = await stalled(a.xmb.call('DELETE', `/services/${serviceId}`));
    await workAsB();
    await deletion.finish();
  });
});

describe("what is taken during A's PATCH is not given to A too", () => {
  /** Gives the outcome of A's PATCH, which began before B created its session and ends after. */
  async function overtaken(ofA: object, patch: object, ofB: object) {
    const session = await sessionOfA(ofA);
    await holdFilesOf(session);
    const slow = await stalled(session.patch({ ...changedList(), ...patch }));
    await lab.pushSession(ofB);
    return slow.finish();
  }

  it('a TMGI', async () => {
    const { tmgi } = (await lab.pushSession()).view['x-bmsc'].bearer;
    await lab.tidy();
    const chosen = { 'x-bmsc': { bearer: { tmgi } } };
    expect(await refusal(overtaken(later(), chosen, { ...later(), ...chosen }))).toMatch(/^409 .*TMGI.* is in use/);
  });

  it('the numbers that both drew from the pools', async () => {
    await holdNotificationsOf(await sessionOfA(later()));
    const creation = await stalled(sessionOfA({ 'session-start': nowSeconds() }));
    // As when the pools have come full circle.
    await queryLab(lab, "SELECT setval('bearer_numbers', last_value - 1) FROM bearer_numbers");
    const ofB = await lab.pushSession();
    const ofA = await a.xmb.call<any>('GET', (await creation.finish()).path);
    expect(ofA['x-bmsc'].bearer.tmgi).not.toBe(ofB.view['x-bmsc'].bearer.tmgi);
  });

  it("an area's SAI, which the operator has moved", async () => {
    await lab.operator.call('PUT', '/areas/coast', { sais: [4] });
    const session = await sessionOfA(later());
    await holdFilesOf(session);
    const slow = await stalled(session.patch({ ...changedList(), 'geographical-area': ['coast'] }));
    await lab.operator.call('PUT', '/areas/coast', { sais: [5] });
    expect((await slow.finish())['x-bmsc'].sais).toEqual([5]);
  });

  it("an area's capacity", async () => {
    await lab.operator.call('PUT', '/areas/village', { sais: [6], 'capacity-kbps': 1000 });
    const there = { 'geographical-area': ['SAI-6'], 'max-ingest-bitrate': 500 };
    expect(await refusal(overtaken(later(), there, { ...later(), ...there }))).toMatch(/^409 .*area "village"/);
  });

  it('the air, which B needs with a higher priority', async () => {
    await lab.operator.call('PUT', '/areas/town', { sais: [7], 'capacity-kbps': 1000 });
    const there = { 'geographical-area': ['SAI-7'], 'max-ingest-bitrate': 50 };
    const session = await sessionOfA({
      ...there,
      'files-session': PUSH,
      'session-start': nowSeconds(),
      'x-bmsc': { paused: true },
    });
    await holdNotificationsOf(session);
    const start = await stalled(session.patch({ 'x-bmsc': { paused: false } }));
    const urgent = { gbr: 1000, 'arp-priority-level': 1, 'arp-pre-emption-capability': true };
    await lab.pushSession({ ...there, 'mc-extension': urgent });
    expect(await start.finish()).toMatchObject({ 'session-state': 'Session Announced', 'x-bmsc': { preempted: true } });
  });
});

it("keeps B's carousel and live channel whole while A changes 10,000 entries and five rates", async () => {
  const folder = origin.serve('/many/', (request, response) => response.end(request.url));
  const carousel = (count: number, repetitions = 1) => ({
    'carousel-mode': 'back-to-back',
    'file-list': Array.from({ length: count }, (_, at) => ({
      'file-url': `${folder}${at}`,
      'file-repeatition-duration': repetitions,
    })),
  });
  const ofA = (count: number) => sessionOfA({ 'session-start': nowSeconds(), 'files-session': carousel(count) });
  const small = await Promise.all([1, 2, 3, 4, 5].map(() => ofA(2)));
  const large = await ofA(10_000);

  const slowly = { 'max-ingest-bitrate': 100, 'files-session': { 'carousel-mode': 'back-to-back' } };
  const ofB = await lab.pullSession([origin.serve('/b.txt', 'b'.repeat(2000))], slowly);
  const entryPoint = { 'application-service': HLS, 'application-entry-point-url': 'http://b.example/live.m3u8' };
  const live = await liveSession(lab, { 'ingest-mode': 'Push', ...entryPoint });
  const segments: string[] = [];
  /** One more segment of B goes on air, and one more round of its carousel. */
  async function goOn() {
    const rounds = ofB.tuner.passes().length;
    const name = `${segments.length}.ts`;
    segments.push(name);
    await live.push(name, name);
    const entries = segments.map((segment) => `#EXTINF:1,\n${segment}\n`).join('');
    await live.push('live.m3u8', `#EXTM3U\n#EXT-X-TARGETDURATION:1\n${entries}`);
    await live.tuner.file(`/${name}`);
    await eventually(() => ofB.tuner.passes().length > rounds);
  }
  await goOn();

  await hold('SELECT FROM delivery_objects WHERE session_id = $1 ORDER BY position DESC LIMIT 1 FOR UPDATE', [
    large.id,
  ]);
  const patch = await stalled(large.patch({ 'files-session': carousel(10_000, 2) }));
  const rates = Promise.all(small.map((session) => session.patch({ 'max-ingest-bitrate': 200 })));
  for (let round = 0; round < 5; round++) await goOn();
  let isDone = false;
  const done = Promise.all([patch.finish(), rates]).finally(() => (isDone = true));
  while (!isDone) await goOn();
  await done;

  expect(live.objects()).toEqual(segments);
  expect((await live.own())['dropped-segments']).toBe(0);
}, 180_000);
