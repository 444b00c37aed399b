// An operator scrapes a lab: each figure moves by what happened, and health follows the database and the stop.
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeReceptionReport } from '@bmsc/adp';
import { connectToDatabase } from '../support/database';
import { ROOT } from '../support/docs';
import { eventually } from '../support/eventually';
import { HLS } from '../support/ffmpeg-source';
import { Lab, nowSeconds } from '../support/lab';
import { liveSession } from '../support/live';
import { scrape, watchMetrics } from '../support/metrics';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { clientOf, controlUrl } from '../support/providers';
import { ask } from '../support/repair';
import { ACKNOWLEDGEMENT } from '../support/reports';

const lab = new Lab({ BMSC_HEALTH_PORT: '0', BMSC_MAX_FILE_BYTES: '1000000', BMSC_UNICAST_RATE_KBPS: '400' });
const origin = useOrigin();
let health: string;

beforeAll(async () => {
  await lab.start();
  [, health] = await lab.process.waitFor(/Health +(\S+)/);
});
afterEach(() => lab.tidy());
afterAll(() => lab.stop());

// First, while the sweeper has nothing to remove.
it('counts pushes, their refusals and the spool', async () => {
  const session = await lab.pushSession();
  const moved = await watchMetrics(health);
  await session.push('a.bin', randomBytes(300_000));
  await session.push('b.bin', randomBytes(200_000));
  await expect(session.push('c.bin', randomBytes(1_000_001))).rejects.toThrow('larger than the limit');
  await moved({
    'bmsc_ingest_objects_total{mode="push"}': 2,
    'bmsc_ingest_objects_total{mode="pull"}': 0,
    'bmsc_ingest_bytes_total{mode="push"}': 500_000,
    'bmsc_ingest_delay_seconds_count{mode="push"}': 2,
    'bmsc_ingest_refusals_total{status="413"}': 1,
    'bmsc_http_requests_total{role="ingest",method="PUT",route="/push/*path",status="201"}': 2,
    'bmsc_events_total{event="file-successfully-sent"}': 2,
  });
  // The announcement's bundles, of a few kB each, lie in the spool too.
  const { values } = await scrape(health);
  expect(values.bmsc_spool_bytes / 100_000).toBeCloseTo(5, 0);
  expect(values.bmsc_spool_objects).toBeGreaterThanOrEqual(2);
  expect(values['bmsc_queue_jobs_total{queue="clock",outcome="sent"}']).toBeGreaterThan(0);
  await eventually(
    async () => (await scrape(health)).values['bmsc_queue_jobs_total{queue="air",outcome="received"}'] > 0,
  );
});

it('counts requests by route, and sessions by state', async () => {
  const moved = await watchMetrics(health);
  const { id } = await lab.service();
  await lab.xmb.createSession(id, { 'session-start': nowSeconds() + 3600 });
  await lab.pushSession({}, { serviceId: id });
  for (const path of ['/a', '/b']) await lab.xmb.request('GET', path);
  await moved({
    bmsc_services: 1,
    'bmsc_sessions{state="idle"}': 1,
    'bmsc_sessions{state="active"}': 1,
    'bmsc_sessions{state="terminated"}': 0,
    'bmsc_events_total{event="Session created"}': 2,
    'bmsc_http_requests_total{role="api",method="POST",route="/xmb/v1.0/services/:service/sessions",status="201"}': 2,
    'bmsc_http_requests_total{role="api",method="GET",route="none",status="404"}': 2,
  });
});

it('counts pulls: scheduled, running, failed and done', async () => {
  const moved = await watchMetrics(health);
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  const slow = origin.serve('/slow', (_, response) => void released.then(() => response.end(randomBytes(7000))));
  let asked = 0;
  const failsOnce = origin.serve('/flaky', (_, response) => response.writeHead(asked++ ? 200 : 500).end('four'));
  const later = { 'file-url': `${origin.url}/later`, 'file-earliest-fetch-time': nowSeconds() + 1800 };
  await lab.pullSession([slow, failsOnce, later]);
  await moved({ 'bmsc_ingest_work{state="running"}': 1, 'bmsc_ingest_work{state="scheduled"}': 1 });
  release();
  await moved({
    'bmsc_ingest_objects_total{mode="pull"}': 2,
    'bmsc_ingest_bytes_total{mode="pull"}': 7004,
    bmsc_ingest_pull_failures_total: 1,
    'bmsc_ingest_work{state="running"}': 0,
    'bmsc_ingest_work{state="waiting"}': 0,
  });
});

it('counts the notifications that wait, and their pushes', async () => {
  const moved = await watchMetrics(health);
  const url = origin.serve('/hook', (_, response) => response.writeHead(500).end());
  const { id } = await lab.service({ 'push-notification-url': url, 'push-notification-configuration': 'Session' });
  await lab.pushSession({}, { serviceId: id });
  const states = await lab.notified(id, 'session-state-change', 2);
  await eventually(() => origin.requestsTo('/hook').length > 0);
  await moved({ bmsc_notifications_waiting: states.length });
  origin.serve('/hook', 'thanks');
  await moved({ bmsc_notifications_waiting: 0, 'bmsc_notification_pushes_total{outcome="delivered"}': states.length });
  await moved({
    'bmsc_notification_pushes_total{outcome="failed"}': origin.requestsTo('/hook').length - states.length,
  });
});

it('counts repair and reports', async () => {
  const session = await lab.pushSession({ 'x-bmsc': { 'reception-reporting': { type: 'rack' } } });
  await session.push('a.bin', randomBytes(20_000));
  const { location } = await session.tuner.file('a.bin');
  await lab.notified(session.serviceId, 'file-successfully-sent');
  const moved = await watchMetrics(health);
  const url = `${lab.file.unicast}/repair?fileURI=${location}`;
  const { body } = await ask(`${url}&SBN=0;ESI=3-5,9`);
  await ask(url, { Range: 'bytes=0-99' });
  const whole = await ask(url);
  await ask(url, {}, 'HEAD');
  await ask(`${url}&SBN=99`);
  await ask(
    session.view['x-bmsc']['reception-reporting']['service-uris'][0],
    {},
    'POST',
    writeReceptionReport(ACKNOWLEDGEMENT),
  );
  await moved({
    'bmsc_repair_requests_total{kind="symbols"}': 1,
    'bmsc_repair_requests_total{kind="ranges"}': 1,
    'bmsc_repair_requests_total{kind="whole"}': 1,
    bmsc_repair_symbols_total: 4,
    'bmsc_repair_bytes_total{kind="symbols"}': body.length,
    'bmsc_repair_bytes_total{kind="ranges"}': 100,
    'bmsc_repair_bytes_total{kind="whole"}': whole.body.length,
    'bmsc_unicast_refusals_total{reason="repair-query"}': 1,
    'bmsc_reports_total{kind="reception"}': 1,
  });
});

// This leaves the address in debt.
it('counts fallback, and what the limits refuse', async () => {
  const application = { 'application-service': HLS, 'application-entry-point-url': `${origin.url}/tv/a.m3u8` };
  const session = await liveSession(lab, { ...application, 'unicast-delivery': true });
  await session.push('0.ts', randomBytes(1_000_000));
  await session.tuner.file('0.ts');
  const moved = await watchMetrics(health);
  const url = `${lab.file.unicast}/fallback/${session.id}/${origin.url.replace('://', '/')}/tv/0.ts`;
  let granted = 0;
  while ((await ask(url)).status === 200 && granted < 10) granted++;
  expect(granted).toBeGreaterThan(0);
  await moved({ bmsc_fallback_bytes_total: granted * 1_000_000, 'bmsc_unicast_refusals_total{reason="bytes"}': 1 });
});

it('serves them on the control port too, and not to receivers', async () => {
  const { status, headers, body } = await clientOf(lab).request<string>('GET', controlUrl(lab, '/metrics'));
  expect([status, headers['content-type']]).toEqual([200, expect.stringMatching(/^text\/plain;.*version=0\.0\.4/)]);
  expect(body).toMatch(/^bmsc_role_info\{role="sender",version="[\d.]+"\} 1$/m);
  expect((await ask(`${lab.file.unicast}/metrics`)).status).toBe(404);
});

needs('promtool').it("passes Prometheus's own parser and naming rules", async () => {
  await lab.pushSession();
  const check = (input: string) => spawnSync('promtool', ['check', 'metrics'], { input, encoding: 'utf8' });
  const { text } = await scrape(health);
  expect(check(text)).toMatchObject({ status: 0, stderr: '' });
  expect(check(text.replaceAll('cpu_seconds_total', 'cpu_seconds')).status).not.toBe(0);
});

it('docs/monitoring.md lists every metric, with its type, labels and meaning', async () => {
  const session = await lab.pushSession();
  await session.push('a.txt', 'on air');
  await session.tuner.file('a.txt');
  const rows = readFileSync(join(ROOT, 'docs/monitoring.md'), 'utf8').match(/^\| `bmsc_.*/gm)!;
  const documented = rows.map((row) =>
    row
      .replaceAll('`', '')
      .split(/ *\| */)
      .slice(1, -1),
  );
  const { text, values } = await scrape(health);
  const exposed = [...text.matchAll(/^# HELP (\S+) (.*)\n# TYPE \S+ (\w+)/gm)].map(([, name, help, type]) => {
    const series = Object.keys(values).find((key) => [name, `${name}_count`].includes(key.replace(/\{.*/, '')));
    const labels = series && [...series.matchAll(/[{,](\w+)="/g)].map(([, label]) => label).join(', ');
    return [name, type, labels ?? expect.any(String), help];
  });
  const byName = (a: string[], b: string[]) => a[0].localeCompare(b[0]);
  expect(documented.sort(byName)).toEqual(exposed.sort(byName));
});

describe('health', () => {
  const answer = async (path: string) => {
    const { status, text } = await ask(new URL(path, health).href);
    const body = JSON.parse(text);
    return `${status} ${body.detail ?? body.status}`;
  };

  it('is alive but not ready while the database turns it away, and still gives metrics', async () => {
    const database = await connectToDatabase(lab);
    const [{ secret }] = (await database.query('SELECT rolpassword AS secret FROM pg_authid WHERE rolname = user'))
      .rows;
    try {
      await database.query("ALTER ROLE bmsc PASSWORD 'another'");
      await eventually(async () => {
        await database.query("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'bmsc'");
        expect(await answer('/readyz')).toBe('503 The database is out of reach.');
      });
      expect(await answer('/healthz')).toBe('200 ok');
      expect((await scrape(health)).values.bmsc_process_resident_memory_bytes).toBeGreaterThan(10e6);
    } finally {
      await database.query(`ALTER ROLE bmsc PASSWORD '${secret}'`);
      await database.end();
    }
    await eventually(async () => expect(await answer('/readyz')).toBe('200 ready'));
  });

  it('is alive but not ready while it stops', async () => {
    // The sender cannot give its lease up, and so cannot end, while its row is locked.
    const database = await connectToDatabase(lab);
    await eventually(async () => (await database.query('SELECT FROM sach WHERE lease_owner IS NOT NULL')).rowCount);
    await database.query('BEGIN; SELECT FROM sach ORDER BY id FOR UPDATE');
    lab.process.child.kill('SIGTERM');
    try {
      await lab.process.waitFor(/"msg":"Stopping"/);
      expect(await answer('/readyz')).toBe('503 The BM-SC is stopping.');
      expect(await answer('/healthz')).toBe('200 ok');
    } finally {
      await database.end();
    }
    expect((await lab.process.finished).code).toBe(0);
  });
});
