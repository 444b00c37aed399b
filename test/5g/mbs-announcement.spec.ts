// The announcement of 5G services (TS 26.517 5): its two forms, its ways to receivers, and the client that reads it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBundle } from '@bmsc/announcement';
import { RangeServer } from '../../libs/ue/client/src/repair/range-server';
import { runCli } from '../support/cli';
import { eventually } from '../support/eventually';
import { seededBytes } from '../support/flute';
import { nowSeconds, useLab } from '../support/lab';
import { bytesAt, registerApp, useClients } from '../support/mbms-client';
import { mbsService } from '../support/mbs';
import { validateAgainstAnnex } from '../support/mbs-schemas';
import { needs } from '../support/needs';
import { openApiFaults } from '../support/openapi-3gpp';
import { proxy } from '../support/packets';
import { refusal } from '../support/providers';
import { announce, tuneToSach } from '../support/sach';

const lab = useLab();
const startClient = useClients();

const START = nowSeconds() + 3600;
const PUSH = { 'files-session': { 'ingest-mode': 'Push' } };
const iso = (seconds: number) => new Date(seconds * 1000).toISOString().replace('.000', '');
const fragmentUrl = (service: any, name: string) => `${lab.file.unicast}/announcement/mbs/${service.id}/${name}`;
const descriptionUrl = (service: any) =>
  `${lab.file.unicast}/user-service-descriptions/${encodeURIComponent(service['service-id'])}`;
const described = (service: any, count = 1): Promise<any[]> =>
  eventually(async () => {
    const descriptions: any = await (await fetch(fragmentUrl(service, 'usd.json'))).json();
    expect(descriptions).toHaveLength(count);
    return descriptions;
  });

/** A recurring Files session, a presentation with unicast delivery, and packets. */
async function richService(serviceClass = 'urn:example:rich') {
  const service = await mbsService(lab, {
    'service-names': ['News <&>'],
    'service-languages': ['en'],
    'service-class': serviceClass,
  });
  const create = (properties: object): Promise<any> => lab.xmb.createSession(service.id, properties);
  const files = await create({
    'session-start': START,
    'files-session': {
      'file-list': [{ 'file-url': 'http://127.0.0.1/a.pdf', 'file-earliest-fetch-time': START, 'e-tag': 'v1' }],
    },
    'x-bmsc': {
      mbs: {
        'tracking-areas': [
          { tac: '0fa0' },
          { mcc: '860', mnc: '15', tac: '0000A1', cells: ['999999999', '999999998'] },
        ],
        'radio-frequencies': [9410],
        'data-network-name': 'media-dnn',
        recurrence: { pattern: 'weekly', duration: 600, times: 3 },
        overrides: [
          { occurrence: 1, cancelled: true },
          { occurrence: 2, start: START + 900, stop: START + 1000 },
        ],
      },
    },
  });
  const entry = { 'application-entry-point-url': 'http://127.0.0.1/tv/live.mpd', 'unicast-delivery': true };
  await create({ 'session-start': START + 3000, 'application-session': entry });
  await create({ 'session-start': START + 3001, ...proxy() });
  return { service, files, descriptions: await described(service, 3) };
}

describe('the forms', () => {
  it('say what was provisioned, and the same in XML and in JSON', async () => {
    const { service, files, descriptions } = await richService();
    const index = files.id * 10_000;
    const plmnId = { mcc: '860', mnc: '15' };
    expect(files['session-stop']).toBe(START + 14 * 86_400 + 600);
    expect(descriptions.map((one) => one.distributionSessionDescription.distributionMethod)).toEqual([
      'OBJECT',
      'OBJECT',
      'PACKET',
    ]);
    expect(descriptions[0]).toMatchObject({
      name: ['News <&>'],
      distributionSessionDescription: {
        dataNetworkName: 'media-dnn',
        objectRepairParameters: { postObjectRepair: { serviceLocators: files['x-bmsc'].repair['service-uris'] } },
      },
      scheduleDescription: [
        {
          sessionSchedule: [
            { start: iso(START), stop: iso(START + 600), reoccurencePattern: 'weekly', numberOfTimes: 3, index },
          ],
          sessionScheduleOverride: [
            { index: index + 1, cancelled: true },
            { index: index + 2, start: iso(START + 900) },
          ],
          objectSchedule: [{ objectLocator: 'http://127.0.0.1/a.pdf', objectEtag: '"v1"' }],
        },
      ],
      availabilityInfo: [
        {
          radioFrequency: [9410],
          mbsServiceArea: [
            {
              taiList: [{ plmnId: { mcc: '001', mnc: '01' }, tac: '0FA0' }],
              ncgiList: [
                {
                  tai: { plmnId, tac: '0000A1' },
                  cellList: [
                    { plmnId, nrCellId: '999999999' },
                    { plmnId, nrCellId: '999999998' },
                  ],
                },
              ],
            },
          ],
        },
      ],
    });
    expect(descriptions[1].appServiceDescription.identicalContents[0].unicastAppService).toHaveLength(2);

    const sdp = String(await bytesAt(descriptions[0].distributionSessionDescription.sessionDescriptionLocator));
    expect(sdp.match(/^a=(mb|3GPP|lang|alternative).*/gm)).toEqual([
      `a=mbs-servicetype:broadcast ${parseInt(files['x-bmsc'].bearer.tmgi, 16)}`,
    ]);

    const [xml] = readBundle(await bytesAt(`${lab.file.unicast}/announcement/mbs`)).services;
    const [json] = readBundle(await bytesAt(fragmentUrl(service, 'usd.json'))).services;
    const gist = ({ serviceClass, appServices, mbs, schedule, sessions }: typeof xml) => [
      [serviceClass, appServices, mbs?.availability, schedule?.sessions, schedule?.overrides, schedule?.files],
      sessions.map((one) => [
        one.sdpUri,
        one.procedures,
        one.dataNetworkName,
        one.broadcastPatterns,
        one.unicastPatterns,
      ]),
    ];
    expect(gist(json)).toEqual(gist(xml));
  });

  needs('shared').it('are valid against the OpenAPI file, at both of its routes', async () => {
    const { service } = await richService('urn:example:valid');
    const faults = async (schema: string, url: string) =>
      openApiFaults('TS26517_MBSUserServiceAnnouncement.yaml', schema, await (await fetch(url)).json());
    const discovery = `${lab.file.unicast}/user-service-descriptions`;
    expect(await faults('UserServiceDescriptions', `${discovery}?service-class=urn:example:valid`)).toEqual([]);
    expect(await faults('UserServiceDescription', descriptionUrl(service))).toEqual([]);
    const statuses = ['?service-class=urn:none', '', '/urn:none', '/%00'].map(
      async (rest) => (await fetch(discovery + rest)).status,
    );
    expect(await Promise.all(statuses)).toEqual([204, 400, 404, 404]);
  });

  needs('shared', 'xmllint').it('are valid against the schemas of Annex A.1', async () => {
    const { service, files } = await richService();
    const documents = { 'A.1.1': 'usd.xml', 'A.1.2': `session-${files.id}-repair.xml`, 'A.1.3': 'schedule.xml' };
    for (const [clause, name] of Object.entries(documents)) {
      const xml = String(await bytesAt(fragmentUrl(service, name)));
      validateAgainstAnnex(clause, xml, lab.folder);
      expect(() => validateAgainstAnnex(clause, xml.replace(/(mcc|serviceURI|stop)>/g, 'other>'), lab.folder)).toThrow(
        /not expected/,
      );
    }
  });

  it('name the representations of an adaptation set that only unicast has as alternative content', async () => {
    const service = await mbsService(lab);
    const application = { 'application-entry-point-url': 'http://127.0.0.1/tv/a.mpd', 'unicast-delivery': true };
    const session: any = await lab.xmb.createSession(service.id, {
      'session-start': nowSeconds(),
      'application-session': { ...application, components: ['sd', 'en'] },
    } as any);
    const sets = [['sd', 'hd'], ['en']].map(
      (ids) =>
        '<AdaptationSet><SegmentTemplate duration="2" media="$RepresentationID$/$Number$.m4s"/>' +
        `${ids.map((id) => `<Representation id="${id}"/>`).join('')}</AdaptationSet>`,
    );
    const mpd = `<MPD mediaPresentationDuration="PT4S"><Period>${sets.join('')}</Period></MPD>`;
    await lab.xmb.push(session, 'a.mpd', Buffer.from(mpd));
    const group = ['http://127.0.0.1/tv/sd/', `${lab.file.unicast}/fallback/${session.id}/http/127.0.0.1/tv/hd/`];
    await eventually(async () => {
      for (const form of ['usd.xml', 'usd.json']) {
        const [{ appServices }] = readBundle(await bytesAt(fragmentUrl(service, form))).services;
        expect(appServices[0].alternativeContent).toEqual([group]);
      }
    });
  });

  it('are explained by bmsc inspect', async () => {
    const { service } = await richService();
    const inspect = async (url: string) => {
      writeFileSync(join(lab.folder, 'saved'), await bytesAt(url));
      return runCli(['inspect', join(lab.folder, 'saved')]);
    };
    const bundle = await inspect(`${lab.file.unicast}/announcement/mbs`);
    expect(bundle.stdout).toMatch(/5G MBS, in XML and JSON[^]*DNN media-dnn[^]*MBS broadcast[^]*weekly, 3 times/);
    expect(bundle.stdout).not.toContain('Warning');
    for (const form of ['XML', 'JSON']) {
      const { code, stdout } = await inspect(fragmentUrl(service, `usd.${form.toLowerCase()}`));
      expect([code, stdout]).toEqual([0, expect.stringContaining(`5G MBS, in ${form})`)]);
      expect(stdout).toContain('TAC 0000A1 in PLMN 860-15, cells 999999999 999999998');
    }
  });

  it("follow the operator's tracking areas, and cancel a deleted session", async () => {
    await lab.operator.call('PUT', '/areas/town', { sais: [40], 'tracking-areas': [{ tac: '0001' }] });
    await lab.operator.call('PUT', '/areas/land', { sais: [40, 41], 'tracking-areas': [{ tac: '0009' }] });
    const { service, session } = await announce(
      lab,
      { 'x-bmsc': { system: 'mbs-multicast' } },
      { 'geographical-area': ['town'] },
    );
    const tacs = async () =>
      (await described(service))[0].availabilityInfo[0].mbsServiceArea[0].taiList.map(({ tac }: any) => tac);
    expect(await tacs()).toEqual(['0001']);
    await lab.operator.call('PUT', '/areas/town', { 'tracking-areas': [{ tac: '0002' }] });
    await eventually(async () => expect(await tacs()).toEqual(['0002']));
    await lab.xmb.deleteSession(service.id, session.id);
    await eventually(async () => {
      const [{ sessionSchedule, sessionScheduleOverride }] = (await described(service))[0].scheduleDescription;
      expect(sessionScheduleOverride).toMatchObject([{ index: sessionSchedule[0].index, cancelled: true }]);
    });
  });
});

describe('receivers', () => {
  it('of MBMS hear nothing of a 5G service, which has TSI 1 of their channel', async () => {
    const sach = await tuneToSach(lab);
    const other = await lab.tune({ address: '224.0.0.120', port: lab.sachPort, tsi: 1 });
    const older = await announce(lab);
    const { file } = await sach.service(older.service);
    const { service } = await announce(lab, { 'x-bmsc': { system: 'mbs-broadcast' } });
    const idsIn = (bytes: Buffer) => readBundle(bytes).services.map(({ serviceId }) => serviceId);
    await eventually(() => expect(idsIn(other.files.at(-1)!.bytes)).toEqual([service['service-id']]));
    expect(await bytesAt(`${lab.file.unicast}/announcement`)).toEqual(file.bytes);
    expect(other.fdts.join()).not.toContain('Transfer-Length');
  });

  it.each(['the bearer', 'XML', 'JSON'])('find a service in %s, and repair its file by byte ranges', async (way) => {
    const { service, session } = await announce(
      lab,
      { 'x-bmsc': { system: 'mbs-broadcast' } },
      { 'session-start': nowSeconds(), 'x-bmsc': { fec: { scheme: 'none' }, repair: { offset: 0, period: 0 } } },
    );
    await described(service);
    const client = await startClient({ sach: way === 'the bearer' && { address: '224.0.0.120', port: lab.sachPort } });
    const app = await registerApp(client);
    if (way !== 'the bearer') {
      const location = way === 'XML' ? fragmentUrl(service, 'usd.xml') : descriptionUrl(service);
      expect(await app.api.addSA(location)).toEqual({ value: 'SUCCESS', message: '' });
    }
    const serviceId = service['service-id'];
    await app.listed(serviceId);
    await app.api.startFdCapture({ serviceId, fileUri: '' });
    await lab.xmb.updateSession(service.id, session.id, { 'x-bmsc': { channel: { loss: 10, seed: 1 } } });
    const content = seededBytes(300_000);
    const ranges = jest.spyOn(RangeServer.prototype, 'fetch').mockClear();
    await lab.xmb.push(session, 'a.bin', content);
    const [{ fileLocation }] = await app.heard('fileAvailable');
    expect((await bytesAt(fileLocation)).equals(content)).toBe(true);
    expect(ranges).toHaveBeenCalled();
  });
});

it('refuses what TS 26.517 forbids, and a change of system under sessions', async () => {
  const service = await mbsService(lab);
  const compressed = { ...proxy(), 'header-compression': [{ profile: 2 }] };
  expect(await refusal(lab.xmb.createSession(service.id, compressed))).toMatch(/^400 .*header-compression.*7\.2\.3\.1/);
  const { id } = await lab.xmb.createSession(service.id, PUSH);
  const change = (system: string) => lab.xmb.updateService(service.id, { 'x-bmsc': { system } });
  expect(await refusal(change('mbms'))).toMatch(/^409 /);
  await change('mbs-multicast');
  expect((await lab.xmb.getSession(service.id, id))['x-bmsc'].sdp).toContain('a=mbs-servicetype:multicast ');
});
