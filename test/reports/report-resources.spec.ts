// The report resources of TS 29.116 5.2.3, and the periods in which reports are collected.
import { writeConsumptionReport, writeReceptionReport } from '@bmsc/adp';
import { queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { enrol, refusal } from '../support/providers';
import { ask } from '../support/repair';
import { ACKNOWLEDGEMENT, statistics } from '../support/reports';
import { tuneToSach } from '../support/sach';

const lab = useLab({ BMSC_REPORT_OFFSET_SECONDS: '0', BMSC_REPORT_PERIOD_SECONDS: '4' });
const get = (path: string) => lab.xmb.call<any>('GET', path);
const post = async (path: string, xml: string) =>
  (await ask(`${lab.file.unicast}/reports/${path}`, {}, 'POST', xml)).status;
const asText = (seconds: number) => new Date(seconds * 1000).toISOString();

const consumption = (service: any) =>
  writeConsumptionReport({
    serviceId: service['service-id'],
    type: 'broadcast-start',
    clientId: 'secret-client',
    location: { kind: 'ECGI', cell: 'secret-cell' },
  });

/** A service with two sessions, and one report of each type: of the service, and of its first session. */
async function reported() {
  const service = await lab.service({ 'consumption-reporting-configuration': {} });
  const wishes = { 'qoe-reporting-configuration': [{ 'metric-name': 'Object_Loss' }] };
  const session = await lab.pushSession(wishes, { serviceId: service.id });
  const silent = await lab.pushSession({}, { serviceId: service.id });
  const qoe = writeReceptionReport(statistics())
    .replace('clientId="c"', 'clientId="secret-client" deviceId="secret-device"')
    .replace('<qoeMetrics', '<qoeMetrics networkResourceCellId="secret-cell"');
  await post(`consumption/${service.id}`, consumption(service));
  await post(`reception/${session.id}`, writeReceptionReport(ACKNOWLEDGEMENT).replace('"d"', '"secret-device"'));
  await post(`reception/${session.id}`, qoe);
  const all = await get(`/reports?service=${service.id}`);
  expect(all.map((report: any) => report['report-type'])).toEqual([
    'Consumption report',
    'File reception report',
    'QoE report',
  ]);
  return { service, path: `/services/${service.id}`, session, silent, all };
}

it('lists and gives reports under their service and their session, and QoE reports under the session alone', async () => {
  const { path, session, silent, all } = await reported();
  const [consumed, received, qoe] = all;
  expect(consumed['report-res-id']).toBe(consumed.id);
  expect(await get(`${path}/reports`)).toEqual([consumed, received]);
  expect(await get(`${path}/reports?type=reception`)).toEqual([received]);
  expect(await get(`${path}/reports?after=${consumed.id}`)).toEqual([received]);
  expect(await get(`${session.path}/reports`)).toEqual([received, qoe]);
  expect(await get(`${session.path}/reports?limit=1`)).toEqual([received]);
  expect(await get(session.view['qoe-report-url'])).toEqual([qoe]);
  expect(await get(`${silent.path}/reports`)).toEqual([]);
  expect(await get(`${path}/reports/${consumed.id}`)).toEqual(consumed);
  expect(await get(`${session.path}/reports/${qoe.id}`)).toEqual(qoe);
  expect(await refusal(get(`${path}/reports?type=qoe`))).toMatch(/^400 type: must be one of/);
});

it('answers 404 for a service, a session or a report that is not at that path', async () => {
  const { path, session, silent, all } = await reported();
  const [consumed, received, qoe] = all;
  const elsewhere = `/services/${(await lab.service()).id}`;
  for (const [target, missing] of [
    ['/services/999999/reports', 'service'],
    [`${path}/sessions/999999/reports`, 'session'],
    [`${elsewhere}/sessions/${session.id}/reports`, 'session'],
    [`${elsewhere}/reports/${consumed.id}`, 'report'],
    [`${path}/reports/${qoe.id}`, 'report'],
    [`${path}/reports/first`, 'report'],
    [`${session.path}/reports/${consumed.id}`, 'report'],
    [`${silent.path}/reports/${received.id}`, 'report'],
  ]) {
    expect([target, await refusal(get(target))]).toEqual([
      target,
      expect.stringMatching(`^404 There is no ${missing}`),
    ]);
  }
  const { xmb: other } = await enrol(lab);
  for (const target of [`${path}/reports`, `${session.path}/reports/${qoe.id}`]) {
    expect(await refusal(other.call('GET', target))).toMatch(/^404 There is no service/);
  }
});

it('gives the detailed report at report-url, and neither there nor in the resource a client or a cell', async () => {
  const { service, all } = await reported();
  const stored = await queryLab(lab, 'SELECT body FROM reports WHERE service_id = $1', [service.id]);
  expect(stored.map(({ body }) => body.includes('secret-'))).toEqual([true, true, true]);
  for (const report of all) {
    expect(report.report).not.toMatch(/secret-|clientId|deviceId|CellId|ECGI/);
    const { headers, body } = await lab.xmb.request<any>('GET', report['report-url']);
    expect([headers['content-type'], `${body}`]).toEqual([
      `application/mbms-${report === all[0] ? 'consumption' : 'reception'}-report+xml`,
      report.report,
    ]);
  }
  expect(all[2].report).toContain('numberOfLostObjects="1 0 2"');
});

it('announces and collects consumption reports within their period, and only while they are configured', async () => {
  const sach = await tuneToSach(lab);
  const service = await lab.service();
  await lab.pushSession({}, { serviceId: service.id });
  const configure = (wish: any) => lab.xmb.updateService(service.id, { 'consumption-reporting-configuration': wish });
  const report = () => post(`consumption/${service.id}`, consumption(service));
  const announced = async (wanted: boolean) =>
    (await sach.service(service, (heard) => Boolean(heard.consumptionReporting) === wanted)).service;
  await announced(false);

  const start = nowSeconds() + 4;
  await configure({ 'reporting-interval': 90.5, 'start-time': asText(start), 'end-time': asText(start + 5) });
  expect(await report()).toBe(404);
  expect((await announced(true)).consumptionReporting).toMatchObject({ intervalSeconds: 90, samplePercent: 10 });
  expect(nowSeconds()).toBeGreaterThanOrEqual(start);
  await eventually(async () => expect(await report()).toBe(200));
  await announced(false);
  expect(nowSeconds()).toBeGreaterThanOrEqual(start + 5);
  expect(await report()).toBe(404);

  await configure({ 'end-time': null });
  await announced(true);
  await configure(null);
  await announced(false);
});

it('asks for each QoE metric within its own period, and takes the reports that are still in their back-off', async () => {
  const sach = await tuneToSach(lab);
  const service = await lab.service();
  const [change, end] = [nowSeconds() + 5, nowSeconds() + 9];
  const metrics = [
    { 'metric-name': 'Object_Loss', 'sample-percentage': 50, 'reporting-interval': 10, 'end-time': asText(change) },
    { 'metric-name': 'Jitter_Duration', 'sample-percentage': 5, 'start-time': asText(change), 'end-time': asText(end) },
  ];
  const { id } = await lab.pushSession({ 'qoe-reporting-configuration': metrics }, { serviceId: service.id });
  const asked = async (names: string) => {
    const namesIn = (heard: object) => /"qoeMetrics":\["(.*?)"\]/.exec(JSON.stringify(heard))?.[1] ?? '';
    const heard = await sach.service(service, (now) => namesIn(now) === names);
    return heard.service.sessions[0].procedures?.receptionReport;
  };
  const report = () => post(`reception/${id}`, writeReceptionReport(statistics()));

  expect(await asked('Object_Loss')).toMatchObject({ samplePercent: 50, intervalSeconds: 10 });
  const second = await asked('Jitter_Duration');
  expect([second?.samplePercent, second?.intervalSeconds]).toEqual([5, undefined]);
  expect(await asked('')).toBeUndefined();
  expect(await report()).toBe(200);
  await eventually(async () => expect(await report()).toBe(404));
  expect(nowSeconds()).toBeGreaterThanOrEqual(end + 4);
});
