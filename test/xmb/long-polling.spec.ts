// A provider waits for its next notification in one request (TS 29.116 5.2.4.2.1).
import { queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { Lab, nowSeconds, useLab } from '../support/lab';
import { enrol, refusal } from '../support/providers';

const AT_ONCE = 40;
const lab = useLab({ BMSC_PROVIDER_REQUESTS_AT_ONCE: `${AT_ONCE}` });
const START_NOW = () => ({ 'session-start': nowSeconds(), 'files-session': { 'ingest-mode': 'Push' as const } });

const poll = (query: string, xmb = lab.xmb, signal?: AbortSignal) =>
  xmb.call<any[]>('GET', `/notifications?${query}`, undefined, undefined, signal);

/** When the shared statement last began, on the database's clock. */
async function lastLook(on = lab): Promise<number> {
  const [{ at }] = await queryLab(
    on,
    `SELECT coalesce(extract(epoch FROM max(query_start)), 0)::float8 AS at FROM pg_stat_activity
     WHERE query LIKE '%AS awaited%' AND pid <> pg_backend_pid()`,
  );
  return at;
}

async function somebodyWaits(on = lab) {
  const since = Date.now() / 1000;
  await eventually(async () => (await lastLook(on)) > since);
}

it('answers as soon as there is a notification, and at once if there is one already', async () => {
  const { id } = await lab.service();
  const waiting = poll(`service=${id}&wait=60`);
  await somebodyWaits();
  await lab.xmb.createSession(id, START_NOW());
  const [first] = await waiting;
  expect(first['message-information']).toMatchObject({ 'to-state': 'Session Announced' });
  expect(await poll(`service=${id}&wait=60&limit=1`)).toEqual([first]);
});

it('hears of one that another process wrote', async () => {
  const { name, xmb } = await enrol(lab);
  const waiting = poll('wait=60', xmb);
  await somebodyWaits();
  await queryLab(
    lab,
    `INSERT INTO notifications (provider_id, service_id, subscription_id, name, keys, date_ms, push_due_ms, push_attempts)
     SELECT id, 77, 0, 'no-incoming-data', '{}', $2, 0, 0 FROM providers WHERE name = $1`,
    [name, Date.now()],
  );
  expect(await waiting).toMatchObject([{ 'message-name': 'no-incoming-data' }]);
});

it("answers [] when the wait ends, whatever other services and providers are told, and what came before 'after'", async () => {
  const [quiet, busy, { xmb: other }] = [await lab.service(), await lab.service(), await enrol(lab)];
  const startMs = performance.now();
  const waiting = [
    poll(`service=${quiet.id}&wait=1.5`),
    poll(`service=${busy.id}&after=999999&wait=1.5`),
    poll('wait=1.5', other),
    poll(`service=${busy.id}&wait=1.5`, other),
  ].map(async (answer) => [await answer, performance.now() - startMs > 1490]);
  await lab.xmb.createSession(busy.id, START_NOW());
  expect(await Promise.all(waiting)).toEqual(Array(4).fill([[], true]));
});

it('lets more wait than a provider has database connections, and answers them all', async () => {
  const { id } = await lab.service();
  const waiting = Array.from({ length: 30 }, () => poll(`service=${id}&wait=60&limit=1`));
  await somebodyWaits();
  await lab.xmb.createSession(id, START_NOW());
  expect((await Promise.all(waiting)).map((answer) => answer.length)).toEqual(Array(30).fill(1));
});

it('frees the places of clients that hang up, and then stops looking', async () => {
  const { xmb } = await enrol(lab);
  const clients = Array.from({ length: AT_ONCE + 1 }, () => new AbortController());
  const waiting = clients.map(({ signal }) => poll('wait=60', xmb, signal));
  expect(await refusal(Promise.race(waiting))).toMatch(/^429/);
  for (const client of clients) client.abort();
  await Promise.allSettled(waiting);
  await eventually(async () => expect(await poll('', xmb)).toEqual([]));
  await eventually(async () => (await lastLook()) < Date.now() / 1000 - 1);
});

it('bounds the wait', async () => {
  expect(await refusal(poll('wait=61'))).toBe('400 wait: must be a number from 0 to 60 seconds, not 61');
});

it('answers those who wait when the server stops', async () => {
  const stopping = await new Lab().start();
  const waiting = poll('wait=60', stopping.xmb);
  try {
    await somebodyWaits(stopping);
    stopping.process.child.kill('SIGTERM');
    expect(await waiting).toEqual([]);
    expect((await stopping.process.finished).code).toBe(0);
  } finally {
    await stopping.stop();
  }
});
