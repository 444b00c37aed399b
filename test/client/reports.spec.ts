// What the client reports, as a server of the test's own sees it; and the repeats that it skips.
import { readConsumptionReport, readReceptionReport } from '@bmsc/adp';
import type { ClientOptions } from '@bmsc/client';
import { unixToNtpSeconds } from '@bmsc/flute';
import { eventually } from '../support/eventually';
import { serviceId, useFileApplication } from '../support/file-application';
import {
  handMade,
  handMadeFdt,
  isData,
  md5,
  NO_CODE_ATTRIBUTES,
  raptor,
  seededBytes,
  TestSender,
} from '../support/flute';
import { bytesAt } from '../support/mbms-client';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { registerPacketApp } from '../support/player';
import { DASH_QOE } from '../support/reports';
import { validate } from '../support/schemas';

const { station, setUp, send } = useFileApplication();
const origin = useOrigin();
const content = seededBytes(30_000);
let paths = 0;

function server(more: object = {}) {
  const path = `/reports/${++paths}`;
  const bodies = () => origin.requestsTo(path).map(({ body }) => body);
  return {
    reporting: {
      serviceUris: [origin.serve(path, '')],
      offsetSeconds: 0,
      randomPeriodSeconds: 1,
      samplePercent: 100,
      ...more,
    },
    bodies,
    heard: (count = 1) => eventually(() => bodies().length >= count && bodies()) as Promise<string[]>,
  };
}

/** One file comes whole, one by FEC and one not at all. Then the sender closes the session. */
async function session(reportType: string, more: object = {}, options: ClientOptions = {}) {
  const reports = server(more);
  const services = [
    station().service(1, {}, { procedures: { receptionReport: { ...reports.reporting, reportType } } }),
  ];
  const { client, api, app } = await setUp({ clientId: 'a<b', ...options }, {}, services);
  await api.startFdCapture({ serviceId });
  const sender = new TestSender();
  for (const [toi, lost] of [
    [1, 0],
    [2, 2],
    [3, 15],
  ]) {
    let left = lost;
    const packets = sender.add(content, { toi, fec: raptor(40, { symbolSize: 1000 }) }).drain(Date.now());
    await station().send(packets.filter((packet) => !isData(packet) || left-- <= 0));
  }
  sender.sender.close();
  await station().send(sender.drain(Date.now()));
  await Promise.all([app.heard('fileAvailable', 2), app.heard('fileDownloadFailure')]);
  return { ...reports, client };
}

const arrived = [
  { uri: 'file-1', success: true, contentMd5: md5(content), recovery: 'broadcast' },
  { uri: 'file-2', success: true, recovery: 'fec' },
];
const failed = {
  uri: 'file-3',
  success: false,
  receivedSymbolsForFailedBlocks: [27],
  totalSymbolsForFailedBlocks: [30],
};

it('acknowledges the files that arrived, at the next server if one fails', async () => {
  const { reporting, bodies } = server();
  await session('RAck', { serviceUris: [`${origin.url}/absent`, ...reporting.serviceUris] });
  await eventually(() =>
    expect(bodies().flatMap((body) => (readReceptionReport(body) as any).files)).toMatchObject(
      arrived.map((file) => ({ ...file, clientId: 'a<b', sessionId: '127.0.0.1:1' })),
    ),
  );
});

it.each([
  ['StaR', arrived],
  ['StaR-all', [...arrived, failed]],
  ['StaR-only', []],
])('sends one statistical report at the end of the session: %s', async (type, files) => {
  const { heard, client, bodies } = await session(type);
  const [body] = await heard();
  const qoe = type === 'StaR-only' && { qoe: { numberOfReceivedObjects: [2], numberOfLostObjects: [1] } };
  expect(readReceptionReport(body)).toMatchObject({ reports: [{ serviceId, clientId: 'a<b', files, ...qoe }] });
  expect(body.match(/receptionSuccess/g)?.length).toBe(type === 'StaR-all' ? 3 : undefined);
  expect(body.includes('qoeMetrics')).toBe(Boolean(qoe));
  await client.close();
  expect(bodies()).toHaveLength(1);
});

needs('shared', 'xmllint').it(
  'reports on closing, without a back-off, in documents that the schema admits',
  async () => {
    for (const type of ['RAck', 'StaR-all']) {
      const { client, bodies } = await session(type, { offsetSeconds: 3600 });
      expect(bodies()).toEqual([]);
      await client.close();
      expect(bodies()).toHaveLength(1);
      validate('metadata/TS26346_ReceptionReport.xsd', bodies()[0]);
    }
  },
);

it.each([
  ['outside the sample', { samplePercent: 0 }, {}],
  ['without unicast', {}, { unicast: 'none' }],
] as const)('sends nothing %s', async (_, more, options) => {
  const { client, bodies } = await session('StaR-all', more, options);
  await client.close();
  expect(bodies()).toEqual([]);
});

it('reports each interval of a session that goes on', async () => {
  const { reporting, heard, bodies } = server({ intervalSeconds: 1, randomPeriodSeconds: 0 });
  const { api } = await setUp({}, {}, [
    station().service(1, {}, { procedures: { receptionReport: { ...reporting, reportType: 'StaR' } } }),
  ]);
  await api.startFdCapture({ serviceId });
  await send('a', 'text');
  await heard(3);
  expect(bodies().filter((body) => body.includes('a.example/a'))).toHaveLength(1);
});

it("attaches a DASH player's reports to its own, as multipart/mixed", async () => {
  const { reporting, bodies } = server({
    reportType: 'StaR',
    dashQoe: { metrics: ['BufferLevel'], samplePercent: 100 },
  });
  const { api, client } = await setUp({}, {}, [
    station().service(1, {}, { procedures: { receptionReport: reporting as any } }),
  ]);
  const tell = async (body: string) =>
    (await fetch(`${client.url}/dash-qoe/${encodeURIComponent(serviceId)}`, { method: 'POST', body })).status;
  expect(await tell(DASH_QOE)).toBe(404);
  await api.startFdCapture({ serviceId });
  expect([await tell(DASH_QOE), await tell('<a/>'), await tell('')]).toEqual([200, 400, 400]);
  await client.close();
  const [, boundary] = /^multipart\/mixed; boundary=(\w+)$/.exec(
    origin.requestsTo(`/reports/${paths}`)[0].headers['content-type']!,
  )!;
  expect(bodies()[0].split(`--${boundary}`)).toEqual([
    '',
    expect.stringMatching(/^\r\nContent-Type: application\/mbms-reception-report\+xml\r\n\r\n[^]*statisticalReport/),
    `\r\nContent-Type: application/3gpdash-qoe-report+xml; charset=utf-8\r\n\r\n${DASH_QOE}\r\n`,
    '--\r\n',
  ]);
});

it('reports that it starts, goes on and stops consuming', async () => {
  const { reporting, heard } = server({ intervalSeconds: 1, reportClientId: true, location: 'MBMS SAI' });
  const { api } = await setUp({ clientId: 'me' }, {}, [
    station().service(1, { consumptionReporting: reporting }, { serviceAreas: [7] }),
  ]);
  await api.startFdCapture({ serviceId });
  const { length } = await heard(2);
  await api.stopFdCapture({ serviceId });
  const reports = await eventually(async () => {
    const all = (await heard(length + 1)).map((body) => readConsumptionReport(body));
    expect(all.map(({ type }) => type).join(' ')).toMatch(/^broadcast-start (broadcast-ongoing )+broadcast-stop$/);
    return all;
  });
  expect(reports[0]).toMatchObject({ serviceId, clientId: 'me', location: { intersection: [7] } });
});

it('keeps the back-off of its last reports when a capture is stopped', async () => {
  const [reception, consumption] = [1, 2].map(() => server({ offsetSeconds: 2, randomPeriodSeconds: 0 }));
  const procedures = { receptionReport: { ...reception.reporting, reportType: 'RAck' } };
  const { api, app } = await setUp({}, {}, [
    station().service(1, { consumptionReporting: consumption.reporting }, { procedures }),
  ]);
  await api.startFdCapture({ serviceId });
  await send('a', 'text');
  await Promise.all([app.heard('fileAvailable'), consumption.heard()]);
  const stoppedMs = Date.now();
  await api.stopFdCapture({ serviceId });
  const waits = [reception.heard(), consumption.heard(2)].map((heard) => heard.then(() => Date.now() - stoppedMs));
  expect(Math.min(...(await Promise.all(waits)))).toBeGreaterThanOrEqual(2000);
  expect(reception.bodies()).toEqual([expect.stringContaining('a.example/a')]);
  expect(readConsumptionReport(consumption.bodies()[1]).type).toBe('broadcast-stop');
});

needs('shared', 'xmllint').it('reports a stream and its consumption, once for all applications', async () => {
  const [reception, consumption] = [1, 2].map(() => server({ randomPeriodSeconds: 0 }));
  const { address, port } = station().sach;
  const sdp = `v=0\ns=Radio\nc=IN IP4 ${address}/1\na=source-filter: incl IN IP4 * 127.0.0.1\nm=audio ${port} RTP/AVP 14\n`;
  const procedures = { receptionReport: { ...reception.reporting, reportType: 'StaR-all' } };
  const radio = station().service(2, { consumptionReporting: consumption.reporting }, { sdp, procedures });
  const { client } = await setUp({ clientId: 'me' }, {}, [station().service(1), radio]);
  const apps = [await registerPacketApp(client, 'RTP'), await registerPacketApp(client, 'RTP')];
  for (const { start } of apps) await start(radio.serviceId);
  await consumption.heard();
  expect(reception.bodies()).toEqual([]);
  for (const { api } of apps) await api.stopPacketService({ serviceId: radio.serviceId });
  const [body] = await reception.heard();
  validate('metadata/TS26346_ReceptionReport.xsd', body);
  const qoe = { sessionStartTime: expect.any(Number), media: [{ sessionId: `127.0.0.1:${port}` }] };
  expect(readReceptionReport(body)).toMatchObject({
    reports: [{ sessionType: 'streaming', serviceId: radio.serviceId, clientId: 'me', files: [], qoe }],
  });
  await client.close();
  expect(reception.bodies()).toHaveLength(1);
  expect(consumption.bodies().map((one) => readConsumptionReport(one).type)).toEqual([
    'broadcast-start',
    'broadcast-stop',
  ]);
});

it('skips the repeat of a file without a digest, by its session identity', async () => {
  const { api, app } = await setUp();
  await api.startFdCapture({ serviceId });
  const inSeconds = (seconds: number) => unixToNtpSeconds(Math.floor(Date.now() / 1000) + seconds);
  const air = (toi: number, name: string, id: number, validSeconds = 600) => {
    const xml = `<FDT-Instance Expires="${inSeconds(60)}" ${NO_CODE_ATTRIBUTES}>
      <File TOI="${toi}" Content-Location="${name}" Content-Length="1"><MBMS-Session-Identity>${id}</MBMS-Session-Identity></File>
      <MBMS-Session-Identity-Expiry value="${inSeconds(validSeconds)}">${id}</MBMS-Session-Identity-Expiry></FDT-Instance>`;
    return station().send([handMadeFdt(xml, { id: toi }), handMade(String(toi), { toi })]);
  };
  const arrives = async (count: number) => {
    const files = await app.heard('fileAvailable', count);
    return `${files.length} ${await bytesAt(files.at(-1).fileLocation)}`;
  };
  await air(1, 'a', 5);
  expect(await arrives(1)).toBe('1 1');
  await air(2, 'a', 5);
  await air(3, 'b', 5);
  expect(await arrives(2)).toBe('2 3');
  await air(4, 'a', 6, -1);
  expect(await arrives(3)).toBe('3 4');
  await air(5, 'a', 6);
  expect(await arrives(4)).toBe('4 5');
});
