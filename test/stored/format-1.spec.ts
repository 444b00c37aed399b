// What the step from format 1 does beyond renaming: signatures leave the air, and history is made up for.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { Lab, nowSeconds } from '../support/lab';
import { useOrigin } from '../support/origin';
import { controlUrl, refusal } from '../support/providers';
import { ask } from '../support/repair';
import { announcedBy, fixtureFolder, readFacts, restore, SETTINGS } from './fixture';
import { fromFormat1 } from './from-format-1';

const FIXTURE = 'format-1-properties';
/** In the query of each of its ingest URLs. */
const SIGNATURE = 'sig=SECRET';
const MANY = 2500;

/** Each session keeps its last change of state alone, and a service that is gone has left many notifications. */
const AGE = `
  DELETE FROM notifications WHERE name = 'SessionStateChange' AND subscription_id = 0 AND id NOT IN (
    SELECT max(id) FROM notifications WHERE name = 'SessionStateChange' AND subscription_id = 0 GROUP BY session_id);
  INSERT INTO notifications (provider_id, service_id, session_id, name, keys, date_ms, push_due_ms, push_attempts)
  SELECT 1, 999, 999, 'FileFetchError', jsonb_build_object('fileUrl', '', 'httpErrorCode', n, 'reason', ''),
    (SELECT max(date_ms) FROM notifications), 0, 0
  FROM generate_series(1, ${MANY}) AS n`;

/** Two sessions that are gone had the reports between them. */
const ORPHAN = `
  UPDATE report_sums SET session_id = 997, sum = sum / 2 WHERE name = 'repair-bytes';
  INSERT INTO report_sums SELECT service_id, 998, name, count, sum FROM report_sums WHERE session_id = 997;
  UPDATE report_notices SET session_id = 998 WHERE kind = 'qoe'`;

/** `open.spec.ts` may run the same fixture meanwhile. */
const MOVE = `
  UPDATE bearers SET address = replace(address, '239.199.', '239.197.');
  UPDATE sessions SET ingest_port = ingest_port + 100`;

const facts = fromFormat1(readFacts(FIXTURE));
const recorded = facts.xmb['/notifications?limit=1000'] as any[];
const sessions = Object.entries<any>(facts.xmb)
  .filter(([path]) => path.endsWith('/sessions'))
  .flatMap(([path, views]) => views.map((view: any) => ({ path: `${path}/${view.id}`, view })));
const origin = useOrigin();
const lab = new Lab(SETTINGS);

beforeAll(async () => {
  await restore(FIXTURE, lab.prepare(), `${AGE}; ${ORPHAN}; ${MOVE}`);
  await lab.start();
});
afterAll(async () => {
  const { code, stderr } = await lab.stop();
  expect({ code, errors: stderr.match(/.*"level":"error".*/g) }).toEqual({ code: 0, errors: null });
});

it('serves no signature that the release had announced', async () => {
  const dump = readFileSync(join(fixtureFolder(FIXTURE), 'database.sql'), 'utf8');
  expect(dump).toMatch(new RegExp(`INSERT INTO public.announcements .*${SIGNATURE}`));
  const bundles = await Promise.all(['/announcement', '/announcement/mbs'].map((path) => ask(lab.file.unicast + path)));
  expect(bundles.map(({ text }) => text).join()).not.toContain(SIGNATURE);
  await eventually(async () => expect(await announcedBy(lab)).toEqual(facts.announced));
  const { text } = await ask(`${lab.file.unicast}/announcement`);
  expect(text).toContain('http://files.example/every.bin?edition=2');
  const stored = await queryLab(
    lab,
    `SELECT concat(fragments, sessions) AS text FROM announcements UNION ALL SELECT location FROM aired_objects
     UNION ALL SELECT concat(outline, progress) FROM presentations
     UNION ALL SELECT location FROM delivery_objects WHERE kind <> 'manifest'`,
  );
  expect(text + JSON.stringify(stored)).not.toContain(SIGNATURE);
});

it("adds the report sums of deleted sessions to their service's", async () => {
  const repairBytes = async (sessionId?: number) => (await lab.xmb.reportSummary(7, sessionId)).reception['repair-bytes'];
  expect([await repairBytes(), await repairBytes(23)]).toEqual([10_000, 0]);
  const left =
    'SELECT FROM report_sums WHERE session_id > 900 UNION ALL SELECT FROM report_notices WHERE session_id > 900';
  expect(await queryLab(lab, left)).toEqual([]);
});

it('keeps apart the files that differ only in their query, and what was made of them', async () => {
  const views = await Promise.all(sessions.map(({ path }) => lab.xmb.call<any>('GET', path)));
  const progress = views.flatMap((view) => view['files-session']?.['file-list'] ?? []).map((file) => file['x-bmsc']);
  const locations: string[] = progress.flatMap(({ location, outputs = [] }) => [location, ...outputs]);
  expect(locations.filter((location) => /\/(plain|signed|clip)/.test(location))).toHaveLength(10);
  expect(new Set(locations).size).toBe(locations.length);
  expect(locations).toContain('http://127.0.0.1:9/plain.bin');
  const derived = await queryLab(lab, "SELECT location FROM delivery_objects WHERE kind = 'derived'");
  expect(derived).toHaveLength(2);
  expect(locations).toEqual(expect.arrayContaining(derived.map(({ location }: any) => location)));

  const tuner = await lab.tune((await lab.xmb.call<any>('GET', facts.carousels[0].path))['x-bmsc'].bearer);
  const heard = () => new Set(tuner.files.map(({ location }) => location));
  await eventually(() => expect(heard()).toEqual(new Set(locations.filter((one) => one.includes('/signed')))));
});

it("tells a session's earlier state from its row, when the notification of it has aged out", async () => {
  const sources = sessions.map(({ path }) => path.match(/\d+/g)!.join(':'));
  const changes = (all: any[]) =>
    all.filter((one) => one['message-name'] === 'session-state-change').map((one) => one['message-information']);
  const expected = sources.flatMap((source) => changes(recorded).findLast((one) => one.source === source) ?? []);
  expect(new Set(expected.map((one) => `${one['from-state']} ${one['to-state']}`)).size).toBe(5);
  expect(changes(await lab.xmb.call('GET', '/notifications?limit=1000'))).toEqual(expect.arrayContaining(expected));
});

it('knows that a paused session has been on air, and that others have not', async () => {
  const move = (path: string) => lab.xmb.call('PATCH', path, { 'session-start': nowSeconds() + 600 });
  const paused = sessions.find(({ view }) => view['x-bmsc'].paused && view['session-type'] === 'Files')!;
  expect(await refusal(move(paused.path))).toMatch(/^409 session-start/);
  expect(await move(facts.waiting.path)).toMatchObject({ 'session-state': 'Session Announced' });
});

it('converts more rows than a batch holds', async () => {
  const sql = "SELECT keys -> 'httpStatus' AS n FROM notifications WHERE service_id = 999 AND name = 'file-fetch-error'";
  const rows = await queryLab(lab, `${sql} ORDER BY id`);
  expect(rows.map(({ n }: any) => n)).toEqual(Array.from({ length: MANY }, (_, at) => at + 1));
});

it("pushes what waited: xMB's notifications in their new form, and Nmbstf's as they were", async () => {
  const error = recorded.find((one) => one['message-name'] === 'file-fetch-error');
  const serviceId = Number.parseInt(error['message-information'].source);
  await lab.xmb.updateService(serviceId, { 'push-notification-url': origin.serve('/told', '') });
  const patch = [{ op: 'replace', path: '/notifyUri', value: origin.serve('/status', '') }];
  const subscription = controlUrl(lab, `${Object.keys(facts.nmbstf)[0]}/subscriptions/1`);
  await lab.xmb.call('PATCH', subscription, patch, { 'Content-Type': 'application/json-patch+json' });

  const posted = (path: string) => origin.requestsTo(path).map(({ body }) => JSON.parse(body));
  await eventually(() => expect(posted('/told')).toContainEqual(error));
  await eventually(() =>
    expect(posted('/status')).toMatchObject(
      ['SESSION_ACTIVATED', 'SESSION_DEACTIVATED'].map((eventType) => ({
        reportList: { notifyCorrelationId: 'stored', eventReportList: [{ eventType }] },
      })),
    ),
  );
});
