// A provider that knows only TS 29.116: its client is generated from Annex B, and runs the procedures of clause 4.4.
import { readFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { text } from 'node:stream/consumers';
import { writeConsumptionReport, writeReceptionReport } from '@bmsc/adp';
import { annexMembersOf, operationOf, readAnnexB } from '../support/annex-b';
import { watchAnswer } from '../support/annex-b-watch';
import { eventually } from '../support/eventually';
import { seededBytes } from '../support/flute';
import { generateClient } from '../support/generated-client';
import { nowSeconds, useLab } from '../support/lab';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { usePackets } from '../support/packets';
import { enrol } from '../support/providers';
import { statistics } from '../support/reports';
import { startRtspSource } from '../support/rtsp-source';
import { tuneToSach } from '../support/sach';
import { scratchFolder } from '../support/scratch';

/** What the story of one kind of session is given. */
interface Stage {
  /** Brings the start forward to now, and gives the session once it is active. */
  start(): Promise<any>;
  /** The session's first flow, as a receiver reads it from the announcement. */
  flow(): Promise<any>;
}

interface Kind {
  features: string;
  properties: object;
  /** Starts the session, and ends when its content has reached a receiver. */
  deliver(stage: Stage): Promise<void>;
}

needs('shared').describe('a client generated from Annex B', () => {
  const lab = useLab();
  const origin = useOrigin();
  const scratch = scratchFolder();
  const { hear, undo } = usePackets(lab);
  const CONTENT = seededBytes(50_000);
  let sdk: any;

  /** The global fetch cannot be told which authority to trust. */
  async function overTls(url: string, method: string, headers: object, body: string | Buffer) {
    const options = { method, headers: { ...headers }, ca: readFileSync(lab.file.ca) };
    const answer = await new Promise<IncomingMessage>((answered, failed) =>
      request(url, options, answered).on('error', failed).end(body),
    );
    return { status: answer.statusCode!, headers: answer.headers as Record<string, string>, text: await text(answer) };
  }

  /** Lets only the annex's members through, both ways, so that no story can lean on ours. */
  async function annexFetch(asked: Request): Promise<Response> {
    const { method, url } = asked;
    const { parameters = [], responses } = operationOf(method, url);
    const sent = await asked.text();
    const bodySchema = parameters.find((parameter: any) => parameter.in === 'body')?.schema;
    expect(sent).toBe(bodySchema ? JSON.stringify(annexMembersOf(bodySchema, JSON.parse(sent))) : '');
    const { status, headers, text } = await overTls(url, method, Object.fromEntries(asked.headers as any), sent);
    watchAnswer(method, url, { status, body: JSON.parse(text) });
    const schema = responses[status]?.schema ?? { $ref: '#/definitions/Error' };
    return Response.json(annexMembersOf(schema, JSON.parse(text)), { status, headers });
  }

  const authorized = (token = lab.file.token) => ({ Authorization: `Bearer ${token}` });

  beforeAll(async () => {
    const generated = await generateClient(scratch.path(), readAnnexB());
    generated.client.setConfig({ baseUrl: lab.file.xmb, headers: authorized(), fetch: annexFetch });
    sdk = generated.sdk;
  });

  async function dataOf(call: Promise<any>, status = 200) {
    const { data, error, response } = await call;
    expect({ status: response?.status, error }).toEqual({ status });
    return data;
  }

  const codeOf = async (call: Promise<any>) => (await call).error?.code;

  async function push(url: string, content: string | Buffer) {
    expect(await overTls(url, 'PUT', authorized(), content)).toMatchObject({ status: 201 });
  }

  const pulledFiles = (): Kind => ({
    features: 'FilePull, FileRepair',
    properties: {
      'session-type': 'Files',
      'files-session': {
        'ingest-mode': 'Pull',
        'file-list': [
          {
            'file-url': origin.serve('/map.bin', CONTENT),
            'file-display-url': 'http://ue.example/map.bin',
            'file-earliest-fetch-time': new Date().toISOString(),
            'file-repeatition-duration': 1,
            'e-tag': 'v1',
          },
        ],
      },
    },
    async deliver({ start, flow }) {
      const tuner = await lab.tune(await flow());
      await start();
      expect(await tuner.file('map.bin')).toMatchObject({ location: 'http://ue.example/map.bin', bytes: CONTENT });
    },
  });

  const pushedFiles = (): Kind => ({
    features: 'FilePush',
    properties: {
      'session-type': 'Files',
      'files-session': { 'ingest-mode': 'Push', 'display-base-url': 'http://ue.example/' },
    },
    async deliver({ start, flow }) {
      const tuner = await lab.tune(await flow());
      await push(`${(await start())['files-session']['push-url']}news.bin`, CONTENT);
      expect(await tuner.file('news.bin')).toMatchObject({ location: 'http://ue.example/news.bin', bytes: CONTENT });
    },
  });

  const MPD = `<MPD mediaPresentationDuration="PT1S"><Period><AdaptationSet>
    <SegmentTemplate duration="1" media="$Number$.m4s"/><Representation id="1"/></AdaptationSet></Period></MPD>`;

  const application = (mode: string) => (): Kind => ({
    features: `Application${mode}`,
    properties: {
      'session-type': 'Application',
      'application-session': {
        'application-service': 'application/dash+xml',
        'ingest-mode': mode,
        'application-entry-point-url': mode === 'Pull' ? origin.serve('/tv/a.mpd', MPD) : 'http://tv.example/a.mpd',
      },
    },
    async deliver({ start, flow }) {
      if (mode === 'Pull') origin.serve('/tv/1.m4s', CONTENT);
      const tuner = await lab.tune(await flow());
      const pushUrl = (await start())['application-session']['push-url'];
      if (mode === 'Push') {
        await push(`${pushUrl}a.mpd`, MPD);
        await push(`${pushUrl}1.m4s`, CONTENT);
      }
      expect((await tuner.file('/1.m4s')).bytes).toEqual(CONTENT);
    },
  });

  /** A live source, which sends until the receiver has `payload`. */
  const live =
    (send: () => void, payload: Buffer) =>
    async ({ start, flow }: Stage) => {
      await start();
      const { address, port } = await flow();
      const heard = await hear(address, port);
      await eventually(() => (send(), heard.some((packet) => packet.includes(payload))));
    };

  async function streaming(): Promise<Kind> {
    const source = await startRtspSource(
      'v=0\r\no=- 0 0 IN IP4 127.0.0.1\r\ns=Radio\r\nt=0 0\r\nm=audio 0 RTP/AVP 0\r\n',
    );
    undo.push(() => source.close());
    const payload = CONTENT.subarray(0, 160);
    const packet = Buffer.concat([Buffer.from('800000000000000000000001', 'hex'), payload]);
    let sequence = 0;
    return {
      features: 'RTPStreaming',
      properties: { 'session-type': 'Streaming', 'streaming-session': { 'sdp-url': source.url } },
      deliver: live(() => (packet.writeUInt16BE(++sequence, 2), source.send(packet)), payload),
    };
  }

  function transport(): Kind {
    const payload = Buffer.alloc(7 * 188, 0x47);
    const readers: NodeJS.WritableStream[] = [];
    const url = origin.serve('/live.ts', (_, response) => (readers.push(response), response.write(payload)));
    return {
      features: 'Transport',
      properties: {
        'session-type': 'Transport-Mode',
        'transport-mode-session': {
          'session-announcement-mode': 'SACH',
          'userplane-delivery-mode-configuration': 'Proxy',
          'userplane-session-description-parameters': { 'session-description-access-url': url },
        },
      },
      deliver: live(() => readers.at(-1)?.write(payload), payload),
    };
  }

  async function createService(features: string) {
    const headers = { '3gpp-Required-Features': features, '3gpp-Optional-Features': 'FEC, Teleport' };
    const creating = sdk.postServices({ headers });
    const path = { 'service-id': (await dataOf(creating, 201))['service-res-id'] };
    const accepted = (await creating).response.headers.get('3gpp-Accepted-Features');
    expect(accepted.split(', ').sort()).toEqual([...features.split(', '), 'FEC'].sort());
    return path;
  }

  /** Gets, lists, patches and replaces it. Gives what it is in the end. */
  async function configureService(path: { 'service-id': number }, hook: string) {
    const fresh = await dataOf(sdk.getServicesByServiceId({ path }));
    expect(fresh).toMatchObject({ id: path['service-id'], 'service-announcement-mode': 'SACH' });
    expect(await dataOf(sdk.getServices())).toContainEqual(fresh);
    const names = { 'service-names': ['News'], 'service-languages': ['en'] };
    expect(await dataOf(sdk.patchServicesByServiceId({ path, body: names }))).toEqual({ ...fresh, ...names });
    const body = {
      'service-names': ['Sport'],
      'push-notification-url': hook,
      'consumption-reporting-configuration': { 'reporting-interval': 60, 'sample-percentage': 100 },
    };
    const service = await dataOf(sdk.putServicesByServiceId({ path, body }));
    expect(service).toEqual({ ...fresh, ...body });
    return service;
  }

  /** Creates, gets, lists and patches a session, which is then announced but has not started. */
  async function createSession(servicePath: object, properties: object) {
    const created = await dataOf(sdk.postServicesByServiceIdSessions({ path: servicePath }), 201);
    const path = { ...servicePath, 'session-id': created['session-res-id'] };
    const fresh = await dataOf(sdk.getServicesByServiceIdSessionsBySessionId({ path }));
    expect(fresh).toMatchObject({ id: `${path['session-id']}`, 'session-state': 'Session Idle' });
    expect(await dataOf(sdk.getServicesByServiceIdSessions({ path: servicePath }))).toEqual([fresh]);
    const body = {
      ...properties,
      'max-ingest-bitrate': 1000.5,
      'service-announcement-start-time': nowSeconds(),
      'qoe-reporting-configuration': [{ 'metric-name': 'Object_Loss', 'sample-percentage': 100 }],
    };
    expect(await dataOf(sdk.patchServicesByServiceIdSessionsBySessionId({ path, body }))).toMatchObject({
      'session-type': (properties as any)['session-type'],
      'max-ingest-bitrate': 1000.5,
      'session-stop': fresh['session-stop'],
    });
    return path;
  }

  /** By GET, edit and PUT. */
  async function startSession(path: object) {
    const get = () => dataOf(sdk.getServicesByServiceIdSessionsBySessionId({ path }));
    const body = { ...(await get()), 'session-start': nowSeconds() };
    await dataOf(sdk.putServicesByServiceIdSessionsBySessionId({ path, body }));
    await eventually(async () => expect((await get())['session-state']).toBe('Session Active'));
    return get();
  }

  /** A receiver reports where the announcement says, and the provider reads what it has said. */
  async function readReports(path: object, announced: any) {
    const { serviceId, consumptionReporting, sessions } = announced;
    const post = async ({ serviceUris }: any, body: string) =>
      expect((await fetch(serviceUris[0], { method: 'POST', body })).status).toBe(200);
    await post(consumptionReporting, writeConsumptionReport({ serviceId, type: 'broadcast-start' }));
    await post(sessions[0].procedures.receptionReport, writeReceptionReport(statistics(serviceId)));
    for (const [list, one, type, words] of [
      ['getServicesByServiceIdReports', 'getServicesByServiceIdReportsByReportId', 'Consumption report', serviceId],
      [
        'getServicesByServiceIdSessionsBySessionIdReports',
        'getServicesByServiceIdSessionsBySessionIdReportsByReportId',
        'QoE report',
        'numberOfLostObjects',
      ],
    ]) {
      const report = (await dataOf(sdk[list]({ path }))).find((entry: any) => entry['report-type'] === type);
      expect(report).toMatchObject({ report: expect.stringContaining(words) });
      expect(await dataOf(sdk[one]({ path: { ...path, 'report-id': Number(report.id) } }))).toEqual(report);
    }
  }

  it.each([
    ['Files, pulled', pulledFiles],
    ['Files, pushed', pushedFiles],
    ['Application, pulled', application('Pull')],
    ['Application, pushed', application('Push')],
    ['Streaming', streaming],
    ['Transport-Mode', transport],
  ])('runs every procedure for a session of %s', async (_, prepare) => {
    const { features, properties, deliver } = await prepare();
    const sach = await tuneToSach(lab);
    const servicePath = await createService(features);
    const hook = `/notifications-${servicePath['service-id']}`;
    const service = await configureService(servicePath, origin.serve(hook, ''));
    const path = await createSession(servicePath, properties);
    const source = `${servicePath['service-id']}:${path['session-id']}`;

    const announced = async () => (await sach.service(service, ({ sessions }) => Boolean(sessions[0]?.sdp))).service;
    await deliver({ start: () => startSession(path), flow: async () => (await announced()).sessions[0].sdp!.flows[0] });
    await readReports(path, await announced());

    expect(await dataOf(sdk.deleteServicesByServiceIdSessionsBySessionId({ path }))).toEqual({
      'session-res-id': path['session-id'],
    });
    expect(await codeOf(sdk.getServicesByServiceIdSessionsBySessionId({ path }))).toBe(404);

    await eventually(async () => {
      const pulled = (await dataOf(sdk.getNotifications())).filter(
        (one: any) => one['message-information'].source === source,
      );
      const changes = pulled.filter((one: any) => one['message-name'] === 'session-state-change');
      expect(changes.map((one: any) => one['message-information']['to-state'])).toEqual([
        'Session Announced',
        'Session Active',
        'Session Terminated',
      ]);
      expect(pulled.map((one: any) => one['message-name'])).toContain('qoe-report-available');
      const pushed = origin.requestsTo(hook).map(({ body }) => JSON.parse(body));
      expect(pushed.filter((one) => one['message-information'].source === source)).toMatchObject(pulled);
    });

    expect(await dataOf(sdk.deleteServicesByServiceId({ path: servicePath }))).toEqual({
      'service-res-id': servicePath['service-id'],
    });
    expect(await codeOf(sdk.getServicesByServiceId({ path: servicePath }))).toBe(404);
  });

  it('is refused without credentials, with those of another provider, and for a feature that we lack', async () => {
    const path = await createService('FilePush');
    expect(await codeOf(sdk.getServicesByServiceId({ path, headers: { Authorization: null } }))).toBe(401);
    expect(await codeOf(sdk.getServicesByServiceId({ path, headers: authorized((await enrol(lab)).token) }))).toBe(404);
    expect(await codeOf(sdk.postServices({ headers: { '3gpp-Required-Features': 'Teleport' } }))).toBe(412);
    await dataOf(sdk.deleteServicesByServiceId({ path }));
  });
});
