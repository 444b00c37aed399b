// An audience before a real BM-SC: its counts are held against the binomial law and the BM-SC's sums.
import { Audience, type AudienceOptions, type FileTally } from '@bmsc/audience';
import { runCli, spawnCli } from '../support/cli';
import { eventually } from '../support/eventually';
import { seededBytes } from '../support/flute';
import { nowSeconds, useLab } from '../support/lab';

const lab = useLab({
  BMSC_REPAIR_OFFSET_SECONDS: '0',
  BMSC_REPAIR_PERIOD_SECONDS: '1',
  BMSC_REPORT_OFFSET_SECONDS: '0',
  BMSC_REPORT_PERIOD_SECONDS: '1',
});
const audiences: Audience[] = [];
afterEach(() => Promise.all(audiences.splice(0).map((audience) => audience.close())));

const sumsOf = (id: number): Promise<any> => lab.xmb.call('GET', `/services/${id}/report-summary`);

async function onAir(own: object = {}, serviceProperties: object = {}, properties: object = {}) {
  const service: any = await lab.service(serviceProperties);
  const session = await lab.pushSession({ ...properties, 'x-bmsc': own }, { serviceId: service.id });
  const sums = () => sumsOf(service.id);
  return { ...session, uri: service['service-id'] as string, sums };
}

async function follow(uri: string, receivers: number, options: AudienceOptions = {}) {
  const audience = await Audience.start({
    sach: { address: '224.0.0.120', port: lab.sachPort },
    silenceSeconds: 2,
    ...options,
  });
  audiences.push(audience);
  const files: FileTally[] = [];
  audience.on('file', (file) => files.push(file));
  await eventually(() => audience.services.includes(uri));
  await audience.follow(uri, receivers);
  return { audience, counted: (count = 1) => eventually(() => files.length >= count && files) as Promise<FileTally[]> };
}

const command = (uri: string, ...flags: string[]) => [
  'audience',
  '--data-dir',
  lab.dataDir,
  '--service',
  uri,
  '--silence',
  '2',
  ...flags,
];

it('counts by broadcast, FEC and repair, and the BM-SC sums up the same from the reports', async () => {
  const own = { fec: { scheme: 'raptor', redundancy: 5 }, 'reception-reporting': { type: 'StaR-all' } };
  const session = await onAir(own, {}, { 'qoe-reporting-configuration': [{ 'metric-name': 'Object_Loss' }] });
  const cli = spawnCli(command(session.uri, '--receivers', '200', '--loss', '10', '--burst', '4', '--json'));
  await cli.waitFor(/"ready"/);
  await session.push('a.bin', seededBytes(70_000));
  await cli.waitFor(/"file"/);
  await session.update({ 'session-stop': nowSeconds() + 1 });
  const { code, stdout, stderr } = await cli.finished;
  expect([code, stderr]).toEqual([0, '']);
  const summary = JSON.parse(stdout.trim().split('\n').at(-1)!);
  const { broadcast, fec, repair, repairBytes } = summary;
  expect(summary).toMatchObject({ event: 'summary', files: 1, incomplete: 0, reports: { reception: 200, failed: 0 } });
  expect(broadcast + fec + repair + summary.missed).toBe(200);
  expect(Math.min(broadcast, fec, repair)).toBeGreaterThan(0);
  const { reception, qoe } = await session.sums();
  expect(qoe.metrics.numberOfLostObjects).toMatchObject({ sum: repair });
  expect(reception).toMatchObject({
    reports: 200,
    'by-broadcast': broadcast,
    'by-fec': fec,
    'by-repair': repair,
    'repair-bytes': repairBytes,
  });
});

it('loses what the binomial law says, and the same again for the same seed', async () => {
  const session = await onAir({ fec: { scheme: 'none' }, repair: { enabled: false } });
  const runs = await Promise.all([1, 1, 2].map((seed) => follow(session.uri, 2000, { channel: { loss: 5, seed } })));
  await session.push('a.bin', seededBytes(14_000));
  const [[first], [same], [other]] = await Promise.all(runs.map(({ counted }) => counted()));
  // Ten packets all arrive with a chance of 0.95^10, for 1197 of 2000 receivers, give or take 22.
  for (const { broadcast } of [first, other]) expect(Math.abs(broadcast - 1197)).toBeLessThan(80);
  expect(first).toMatchObject({ fec: 0, repair: 0, incomplete: 2000 - first.broadcast, repairBytes: 0 });
  expect(same).toEqual(first);
  expect(other).not.toEqual(first);
});

it('asks for no more than was lost, and tells apart those who never heard of the file', async () => {
  const session = await onAir({ fec: { scheme: 'none' } });
  const { counted } = await follow(session.uri, 100, { channel: { loss: 100 } });
  const lossy = await follow(session.uri, 100, { channel: { loss: 10 } });
  await session.push('a.bin', seededBytes(140_000));
  expect(await counted()).toMatchObject([{ missed: 100, repairBytes: 0 }]);
  const [{ repair, repairBytes }] = await lossy.counted();
  expect(repair).toBe(100);
  expect(repairBytes / (100 * 14_000)).toBeCloseTo(1, 0.7);
});

it('waits for the later rounds of a carousel', async () => {
  const carousel = { 'max-ingest-bitrate': 500, 'files-session': { 'carousel-mode': 'back-to-back' } };
  const session = await onAir({ fec: { scheme: 'none' } }, {}, carousel);
  const { counted } = await follow(session.uri, 50, { channel: { loss: 20 }, silenceSeconds: 20 });
  await session.push('a.bin', seededBytes(14_000));
  expect(await counted()).toMatchObject([{ broadcast: 50, repairBytes: 0 }]);
});

it('reports its consumption as it grows, shrinks and leaves, within the sample', async () => {
  const reporting = { 'sample-percentage': 50, 'reporting-interval': 3600 };
  const session = await onAir({}, { 'consumption-reporting-configuration': reporting });
  const { audience } = await follow(session.uri, 100);
  const reporters = async () => (await session.sums()).consumption.audience.reporting.broadcast;
  const between = (low: number, high: number) =>
    eventually(async () => low <= (await reporters()) && (await reporters()) <= high);
  await between(35, 65);
  audience.resize(400);
  await between(170, 230);
  audience.resize(20);
  await between(3, 17);
  const { reports } = await audience.close();
  expect(await reporters()).toBe(0);
  expect(reports).toEqual({ reception: 0, consumption: (await session.sums()).consumption.reports, failed: 0 });
  expect(reports.consumption).toBeLessThanOrEqual(2 * 230);
});

it('counts as demand for unicast until a session goes on air', async () => {
  const service: any = await lab.service({
    'consumption-reporting-configuration': { 'sample-percentage': 100 },
  });
  const { id } = await lab.xmb.createSession(service.id, { 'files-session': { 'ingest-mode': 'Push' } });
  await follow(service['service-id'], 5);
  const shows = (reporting: object) =>
    eventually(async () => expect((await sumsOf(service.id)).consumption.audience.reporting).toEqual(reporting));
  await shows({ unicast: 5, broadcast: 0 });
  await lab.xmb.updateSession(service.id, id, { 'session-start': nowSeconds() });
  await shows({ unicast: 0, broadcast: 5 });
});

it('prints a table, and ends after --files', async () => {
  const session = await onAir({ 'reception-reporting': { type: 'RAck' } });
  const cli = spawnCli(command(session.uri, '--receivers', '10', '--files', '1'));
  await cli.waitFor(/10 receivers follow/);
  await session.push('a.txt', '');
  const { code, stdout } = await cli.finished;
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /a\.txt \(0 B\): broadcast 10\n[^]*Complete by broadcast +10 +100\.0 %[^]*Reception reports +10\n/,
  );
});

it('says what is wrong with its flags, and that a service is not announced', async () => {
  const [none, block, absent] = await Promise.all([
    runCli(['audience', '--receivers', '0']),
    runCli(['audience', '--receivers', '1', '--bler', '5']),
    runCli(command('mbms://absent.example', '--receivers', '1', '--timeout', '0.2')),
  ]);
  expect(none).toMatchObject({ code: 2, stderr: expect.stringContaining('from 1 to 100000') });
  expect(block).toMatchObject({ code: 2, stderr: expect.stringContaining('pdu') });
  expect(absent).toMatchObject({ code: 1, stderr: expect.stringContaining('mbms://absent.example was not announced') });
});
