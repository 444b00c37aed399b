// Receivers report where the announcement tells them to, and the provider reads the reports and their sums.
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { writeConsumptionReport, writeReceptionReport, type ConsumptionType } from '@bmsc/adp';
import { queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { enrol, refusal } from '../support/providers';
import { ask } from '../support/repair';
import { ACKNOWLEDGEMENT, DASH_QOE, statistics } from '../support/reports';
import { tuneToSach } from '../support/sach';

const lab = useLab({ BMSC_REPORT_LIMIT: '250', BMSC_REPORT_NOTIFICATION_SECONDS: '3' });
const RACK = writeReceptionReport(ACKNOWLEDGEMENT);
const post = (url: string, body: Buffer | string, headers = {}) => ask(url, headers, 'POST', body);
const get = (path: string) => lab.xmb.call<any>('GET', path);

async function reporting(properties: object = { 'x-bmsc': { 'reception-reporting': { type: 'rack' } } }) {
  const service = await lab.service();
  const session = await lab.pushSession(properties, { serviceId: service.id });
  return { ...session, service, url: session.view['x-bmsc']['reception-reporting']['service-uris'][0] as string };
}

it("sums up a crowd's acknowledgements, notifies of them together, and keeps the latest", async () => {
  const { service, url, id } = await reporting();
  const startMs = Date.now();
  const answers = await Promise.all(Array.from({ length: 300 }, () => post(url, RACK)));
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200]));
  const told = await lab.notified(service.id, 'reception-reports-available');
  expect(told[0].source).toBe(`${service.id}:${id}`);
  expect(told.length).toBeLessThanOrEqual(1 + (Date.now() - startMs) / 3000);

  await post(url, gzipSync(RACK.replace('a.example/3', 'a.example/last')), { 'Content-Encoding': 'gzip' });
  await lab.notified(service.id, 'reception-reports-available', told.length + 1);
  await eventually(async () => expect(await get(`/reports?service=${service.id}`)).toHaveLength(250));
  const last = (await get(`/reports?service=${service.id}`)).at(-1);
  expect(last).toMatchObject({
    'report-type': 'File reception report',
    report: expect.stringContaining('a.example/last'),
    'x-bmsc': { session: id },
  });
  expect(await get(`/reports/${last.id}`)).toEqual(last);
  expect((await get(`/services/${service.id}/report-summary`)).reception).toEqual({
    reports: 301,
    'files-received': 903,
    'files-failed': 0,
    'by-broadcast': 301,
    'by-fec': 301,
    'by-repair': 301,
    'repair-bytes': 3_010_000,
  });
});

it("adds a deleted session's sums to its service's, tells of its last reports, and keeps no row for it", async () => {
  const { service, url, id } = await reporting();
  const summary = (query = '') => get(`/services/${service.id}/report-summary${query}`);
  await post(url, RACK);
  const own = await summary();
  const properties = { 'x-bmsc': { 'reception-reporting': { type: 'rack' as const } } };
  let reports = 1;
  for (let round = 0; round < 3; round++) {
    const short = await lab.xmb.createSession(service.id, { ...properties, 'session-start': nowSeconds() });
    const shortUrl = url.replace(/\d+$/, short.id);
    const toldOf = async () =>
      (await lab.notified(service.id, 'reception-reports-available', 0)).filter(
        ({ source }) => source === `${service.id}:${short.id}`,
      );
    await eventually(async () => expect((await post(shortUrl, RACK)).status).toBe(200));
    await eventually(async () => expect(await toldOf()).toHaveLength(1));
    await post(shortUrl, RACK);
    const late = Array.from({ length: 20 }, (_, at) => sleep(3 * at).then(() => post(shortUrl, RACK)));
    await lab.xmb.deleteSession(service.id, short.id);
    expect((await toldOf()).length).toBeGreaterThan(1);
    reports += 2 + (await Promise.all(late)).filter(({ status }) => status === 200).length;
  }
  expect((await summary()).reception).toMatchObject({ reports, 'files-received': 3 * reports });
  expect(await summary(`?session=${id}`)).toEqual(own);
  const rows = await queryLab(
    lab,
    `SELECT session_id FROM report_sums WHERE service_id = $1 AND session_id <> 0
     UNION SELECT session_id FROM report_notices WHERE service_id = $1 AND session_id <> 0`,
    [service.id],
  );
  expect(rows).toEqual([{ session_id: Number(id) }]);
});

it('asks for QoE metrics, and offers them at qoe-report-url to their provider alone', async () => {
  const sach = await tuneToSach(lab);
  const wish = [
    { 'metric-name': 'Object_Loss', 'sample-percentage': 12.5, 'reporting-interval': 60 },
    { 'metric-name': 'Framerate_Deviation', 'sample-percentage': 5, 'reporting-interval': 30.5 },
  ];
  const { service, view, url, id } = await reporting({ 'qoe-reporting-configuration': wish });
  const [announced] = (await sach.service(service)).service.sessions;
  expect(announced.procedures?.receptionReport).toMatchObject({
    serviceUris: [url],
    reportType: 'StaR-only',
    samplePercent: 12.5,
    intervalSeconds: 30,
  });
  expect(JSON.stringify(announced)).toContain('"qoeMetrics":["Object_Loss","Framerate_Deviation"]');

  await post(url, RACK);
  await post(url, writeReceptionReport(statistics(service['service-id'])));
  await lab.notified(service.id, 'qoe-report-available');
  const reports = await get(view['qoe-report-url']);
  expect(reports).toMatchObject([
    {
      'report-type': 'QoE report',
      'report-starttime': '2026-10-03T07:06:40Z',
      'report-endtime': '2026-10-03T07:07:40Z',
    },
  ]);
  const summary = await get(`/services/${service.id}/report-summary?session=${id}`);
  expect(summary.reception).toMatchObject({ reports: 2, 'files-received': 4, 'files-failed': 1 });
  expect(summary.qoe).toMatchObject({
    reports: 1,
    metrics: { numberOfLostObjects: { values: 3, sum: 3 }, framerate: { mean: 25 } },
  });
  expect((await get(`/services/${service.id}/report-summary?session=${id + 1}`)).qoe).toEqual({
    reports: 0,
    metrics: {},
  });

  const { xmb: other } = await enrol(lab);
  expect(await other.call('GET', `/reports?service=${service.id}`)).toEqual([]);
  expect(await refusal(other.call('GET', view['qoe-report-url']))).toMatch(/^404/);
  expect(await refusal(other.call('GET', reports[0]['report-url']))).toMatch(/^404/);
  expect(await refusal(other.call('GET', `/reports/${reports[0].id}`))).toMatch(/^404/);
  expect(await refusal(other.call('GET', `/services/${service.id}/report-summary`))).toMatch(/^404/);
});

it('refuses QoE metrics together with a report type that cannot carry them', async () => {
  const { update } = await reporting();
  expect(await refusal(update({ 'qoe-reporting-configuration': [{ 'metric-name': 'Object_Loss' }] }))).toMatch(
    /^400 .*must be StaR/,
  );
});

describe('several reports in one request', () => {
  const MIXED = { 'Content-Type': 'multipart/mixed; boundary=separator' };
  const multipart = (...parts: string[]) =>
    `${parts.map((part) => `--separator\r\nContent-Type: text/xml\r\n\r\n${part}\r\n`).join('')}--separator--\r\n`;
  const star = (...ids: (string | undefined)[]) =>
    writeReceptionReport({
      kind: 'statistics',
      reports: ids.map((serviceId) => ({
        serviceId,
        clientId: 'viewer-1',
        serviceURI: 'http://first.example/',
        files: [{ uri: `${serviceId}/file`, success: true }],
      })),
    });
  const documents = async (serviceId: number, xmb = lab.xmb) =>
    (await xmb.call<any[]>('GET', `/reports?service=${serviceId}`)).map(({ report }) => report as string);

  it("gives each provider its own service's share, and only where a session asks for reports", async () => {
    const first = await reporting();
    const { xmb } = await enrol(lab);
    const [asking, silent] = [await xmb.createService(), await xmb.createService()];
    const now = { 'session-start': nowSeconds(), 'files-session': { 'ingest-mode': 'Push' } } as const;
    const session: any = await xmb.createSession(asking.id, {
      ...now,
      'x-bmsc': { 'reception-reporting': { type: 'StaR' } },
    });
    const unasking = await xmb.createSession(silent.id, now);
    await eventually(async () => (await xmb.getSession(asking.id, session.id))['session-state'] === 'Session Active');
    const ids = [first.service, asking, silent].map((service) => service['service-id']!);

    const answer = await post(first.url, star(...ids));
    expect([answer.status, answer.text]).toEqual([200, expect.stringMatching(`^Not stored: .*${ids[2]}`)]);
    const [[own], [other]] = [await documents(first.service.id), await documents(asking.id, xmb)];
    expect(ids.map((id) => [own.includes(id), other.includes(id)])).toEqual([
      [true, false],
      [false, true],
      [false, false],
    ]);
    expect(own + other).not.toMatch(/viewer-1|first.example/);
    const refusals = [await post(first.url, star(ids[2])), await post(first.url, star('urn:absent'))];
    expect(refusals.map(({ status }) => status)).toEqual([400, 400]);
    expect(refusals[0].text.replaceAll(ids[2], 'urn:absent')).toBe(refusals[1].text);

    const naming = (uri: string, { 'x-bmsc': { bearer } }: any) =>
      writeReceptionReport({
        kind: 'acknowledgement',
        files: [{ uri, success: true, sessionId: `127.0.0.1:${bearer.tsi}` }],
      });
    const gathered = multipart(RACK, naming('by-tsi', session), naming('not-asked', unasking));
    expect((await post(first.url, gathered, MIXED)).text).toMatch(/^Not stored: The report's sessionId .*\r\n$/);
    expect(await documents(first.service.id)).toEqual([own, expect.stringContaining('a.example/3')]);
    expect(await documents(asking.id, xmb)).toEqual([other, expect.stringContaining('by-tsi')]);
    expect(await documents(silent.id, xmb)).toEqual([]);

    await post(first.url, naming('alone', session));
    expect((await documents(first.service.id)).at(-1)).toContain('alone');
    expect(await documents(asking.id, xmb)).toHaveLength(2);
  });

  it("asks for a DASH player's metrics, and takes them beside a reception report, even an empty one", async () => {
    const sach = await tuneToSach(lab);
    const wish = ['BufferLevel', 'Object_Loss'].map((name) => ({ 'metric-name': name }));
    const { service, url, view } = await reporting({ 'qoe-reporting-configuration': wish });
    const [{ procedures, sdp }] = (await sach.service(service)).service.sessions;
    expect([procedures?.receptionReport?.dashQoe?.metrics, sdp?.flows[0].qoeMetrics]).toEqual([
      ['BufferLevel'],
      ['Object_Loss'],
    ]);

    for (const [body, status, cause] of [
      [multipart(DASH_QOE), 400, /holds no receptionReport/],
      [multipart(RACK, DASH_QOE.replace('900', 'soon')), 400, /^Part 2: .*InitialPlayoutDelay is "soon"/],
      [multipart(RACK).slice(0, -17), 400, /without its closing boundary/],
      [multipart(...Array(65).fill(star())), 413, /64 reports at most/],
    ] as const) {
      const answer = await post(url, body, MIXED);
      expect([answer.status, JSON.parse(answer.text).detail]).toEqual([status, expect.stringMatching(cause)]);
    }
    expect((await post(url, multipart(star(), DASH_QOE), MIXED)).status).toBe(200);
    const reports = await get(view['qoe-report-url']);
    expect(reports).toMatchObject([
      { 'report-endtime': '2030-01-01T00:00:00Z', report: expect.stringContaining('ü.mpd') },
    ]);
    expect(reports[0].report).not.toContain('viewer-1');
    expect(await get(`/services/${service.id}/report-summary`)).toMatchObject({
      reception: { reports: 1 },
      qoe: {
        metrics: { InitialPlayoutDelay: { sum: 900 }, BufferLevel: { mean: 2000 }, AvgThroughput: { mean: 2000 } },
      },
    });
  });
});

describe('consumption reports', () => {
  async function consumed(interval: number) {
    const configuration = { 'sample-percentage': 10, 'reporting-interval': interval };
    const service = await lab.service({ 'consumption-reporting-configuration': configuration });
    const url = `${lab.file.unicast}/reports/consumption/${service.id}`;
    const tell = (clientId: string, type: ConsumptionType, timeSeconds = nowSeconds()) =>
      post(url, writeConsumptionReport({ serviceId: service['service-id']!, clientId, type, timeSeconds }));
    const summary = async () => (await get(`/services/${service.id}/report-summary`)).consumption;
    return { service, url, tell, summary };
  }

  it('are announced, and give the audience by broadcast and by unicast', async () => {
    const sach = await tuneToSach(lab);
    const { service, url, tell, summary } = await consumed(600);
    await lab.pushSession({}, { serviceId: service.id });
    const announced = (await sach.service(service)).service.consumptionReporting;
    expect(announced).toMatchObject({
      serviceUris: [url],
      samplePercent: 10,
      intervalSeconds: 600,
      reportClientId: true,
    });

    await Promise.all([...'abcd'].map((client) => tell(client, 'broadcast-start', 1000)));
    await Promise.all([tell('a', 'broadcast-ongoing'), tell('b', 'broadcast-to-unicast'), tell('c', 'broadcast-stop')]);
    await tell('c', 'broadcast-ongoing', 2000);
    const audience = { reporting: { broadcast: 2, unicast: 1 }, estimated: { broadcast: 20, unicast: 10 } };
    expect(await summary()).toEqual({ reports: 8, audience });
    expect((await lab.notified(service.id, 'consumption-reports-available'))[0].source).toBe(`${service.id}`);
  });

  it("are refused for another service, without a word of this one's id", async () => {
    const { service, url } = await consumed(600);
    const { status, text } = await post(url, writeConsumptionReport({ serviceId: 'urn:other', type: 'unicast-start' }));
    expect([status, text]).toEqual([400, expect.stringContaining('urn:other')]);
    expect(text).not.toContain(service['service-id']);
  });

  it('no longer count a receiver that has gone silent', async () => {
    const { tell, summary } = await consumed(1);
    await tell('a', 'unicast-start');
    await eventually(async () =>
      expect(await summary()).toMatchObject({ reports: 1, audience: { reporting: { unicast: 0 } } }),
    );
  });
});

it('names the cause of each refusal, and stores nothing', async () => {
  const { url, service } = await reporting();
  const silent = await lab.pushSession();
  for (const [target, body, status, cause] of [
    [url, RACK.slice(0, -20), 400, /not well formed/],
    [url, '', 400, /it is empty/],
    [url, Buffer.of(0x3c, 0xff, 0x3e), 400, /not valid UTF-8/],
    [url, RACK.replace('10000', 'many'), 400, /repairBytes is "many"/],
    [url, writeReceptionReport(statistics('urn:other')), 400, /serviceId is "urn:other"/],
    [url, RACK.padEnd(300_000), 413, /limit of 262144 bytes/],
    [url.replace(/\d+$/, `${silent.id}`), RACK, 404, /asks for reception reports/],
    [`${lab.file.unicast}/reports/consumption/${service.id}`, RACK, 404, /asks for consumption reports/],
  ] as const) {
    const answer = await post(target, body);
    expect([answer.status, JSON.parse(answer.text).detail]).toEqual([status, expect.stringMatching(cause)]);
  }
  expect(await get(`/reports?service=${service.id}`)).toEqual([]);
});
