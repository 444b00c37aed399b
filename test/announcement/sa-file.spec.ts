// Who announces a session: the SACH, with its groups, or the provider, with an SA file of profile 1c.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { CONTENT_TYPES, readBundle, resolveFragments, type Bundle, type ReceivedService } from '@bmsc/announcement';
import { parseEndpoint } from '@bmsc/udp';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { bytesAt, registerApp, useClients } from '../support/mbms-client';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { proxy, usePackets } from '../support/packets';
import { registerPacketApp } from '../support/player';
import { refusal } from '../support/providers';
import { announce, tuneToSach } from '../support/sach';
import { validate } from '../support/schemas';

const lab = useLab({ BMSC_CANCELLATION_SECONDS: '4' });
const origin = useOrigin();
const startClient = useClients();
const packets = usePackets(lab);
const OWN = { 'service-announcement-mode': 'Content Provider' };

const urlOf = (session: any): string => session['sa-file-url'] ?? session['files-session']?.['sa-file-url'];
const saFile = (session: any) => lab.xmb.call<Buffer>('GET', urlOf(session));
const textOf = ({ fragments }: Bundle, type: string) =>
  String(fragments.find(({ contentType }) => contentType === type)!.body);
const portsOf = ({ sessions }: ReceivedService) => sessions.map(({ sdp }) => sdp!.flows[0].port);
const tmgisOf = ({ sessions }: ReceivedService) => sessions.map(({ sdp }) => sdp!.flows[0].tmgi);
const announcedBy = (mode: string) => ({ 'transport-mode-session': { 'session-announcement-mode': mode } });

function transport(serviceId: number, mode?: string) {
  const properties = proxy();
  if (mode) Object.assign(properties['transport-mode-session'], announcedBy(mode)['transport-mode-session']);
  return packets.session(properties, serviceId);
}

/** Where a client can read it. */
async function saved(session: any) {
  const path = join(lab.folder, `sa-file-${session.id}`);
  writeFileSync(path, await saFile(session));
  return path;
}

describe('an SA file', () => {
  needs('xmllint', 'shared').it('keeps to profile 1c, and announces its own session alone', async () => {
    const { service, session, update } = await announce(lab, OWN, { 'group-ids': ['staff'] });
    await lab.xmb.createSession(service.id, { 'files-session': { 'ingest-mode': 'Push' } });
    await saFile(session);
    // Fragments that were written in different seconds.
    const written = nowSeconds();
    await eventually(() => nowSeconds() > written);
    await update({ 'session-stop': session['session-stop'] + 60 });
    const { headers, body } = await lab.xmb.request<Buffer>('GET', urlOf(session));
    const name = `session-${session.id}.multipart`;
    expect(headers).toMatchObject({
      'content-type': 'application/gzip',
      'content-disposition': `attachment; filename="${name}.gzip"`,
    });
    expect([body[3], body.toString('latin1', 10, body.indexOf(0, 10))]).toEqual([8, name]);

    const bundle = readBundle(gunzipSync(body));
    expect(bundle.warnings).toEqual([]);
    expect(bundle.services).toMatchObject([{ requiredCapabilities: [26], serviceAreas: [1], filters: undefined }]);
    expect(tmgisOf(bundle.services[0])).toEqual([session['x-bmsc'].bearer.tmgi]);
    const fragments = bundle.fragments.filter(({ contentType }) => contentType !== CONTENT_TYPES.envelope);
    expect(fragments.map(({ location }) => location).filter((location) => !/^https?:\/\//.test(location))).toEqual([]);
    expect(new Set(fragments.map((one) => `${one.validFromSeconds} ${one.validUntilSeconds}`)).size).toBe(1);
    const [usd, schedule] = [textOf(bundle, CONTENT_TYPES.usd), textOf(bundle, CONTENT_TYPES.schedule)];
    validate('metadata/USD-schema-main.xsd', usd);
    validate('metadata/Schedule-Description-Main.xsd', schedule);
    expect(usd).toContain('serviceClass=');
    expect(usd).not.toContain('r12:serviceArea');
    expect(schedule).not.toMatch(/serviceId|sessionDescriptionURI/);
  });

  it('is there for an Application and a Transport-Mode session', async () => {
    const service = await lab.service(OWN);
    const mpd = `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" type="static" mediaPresentationDuration="PT2S"><Period>
      <AdaptationSet mimeType="video/mp4"><SegmentTemplate media="$Number$.m4s" duration="2"/>
      <Representation id="v" bandwidth="1000"/></AdaptationSet></Period></MPD>`;
    const application = await lab.xmb.createSession(service.id, {
      'session-type': 'Application',
      'application-session': { 'ingest-mode': 'Pull', 'application-entry-point-url': origin.serve('/a/a.mpd', mpd) },
    } as any);
    await eventually(async () => {
      const bundle = readBundle(await saFile(application));
      expect(bundle.services).toMatchObject([{ kind: 'application', requiredCapabilities: [26] }]);
      expect(textOf(bundle, 'application/dash+xml')).toContain('<MPD');
    });
    const { view } = await transport(service.id);
    expect(readBundle(await saFile(view)).services).toMatchObject([{ kind: 'transport', requiredCapabilities: [24] }]);
  });

  it('is plain for the receivers of 5G-MAG, and announces a deleted session as cancelled', async () => {
    const { service, session } = await announce(lab, OWN, { 'x-bmsc': { profile: '5g-mag' } });
    expect(await saFile(session)).toMatch(/^MIME-Version/);
    await lab.xmb.deleteSession(service.id, session.id);
    const [{ schedule }] = readBundle(Buffer.from(await saFile(session))).services;
    expect(schedule!.overrides).toMatchObject([{ index: Number(session.id), cancelled: true }]);
  });

  it('of a 5G session has both forms, which nobody else can fetch, and joins that of another', async () => {
    const { service, session } = await announce(lab, { ...OWN, 'x-bmsc': { system: 'mbs-broadcast' } });
    const other = await lab.xmb.createSession(service.id, { 'files-session': { 'ingest-mode': 'Push' } });
    const bundles = [readBundle(Buffer.from(await saFile(session))), readBundle(Buffer.from(await saFile(other)))];
    expect(bundles[0].services).toMatchObject([{ mbs: { forms: ['XML', 'JSON'] }, sessions: [{ sdp: {} }] }]);
    expect((await fetch(bundles[0].services[0].fragmentLocations[0])).status).toBe(404);
    const { services, warnings } = resolveFragments(bundles.flatMap(({ fragments }) => fragments));
    expect(warnings).toEqual([]);
    expect(services.map(tmgisOf)).toEqual([[session, other].map((one) => one['x-bmsc'].bearer.tmgi)]);
  });

  it('needs the feature SaProfile of a service that negotiates', async () => {
    const negotiated = async (features: string) => {
      const { id } = await lab.xmb.call<any>('POST', '/services', OWN, { '3gpp-Required-Features': features });
      packets.undo.push(() => lab.xmb.deleteService(id));
      const session = await lab.xmb.createSession(id, { 'files-session': { 'ingest-mode': 'Push' } });
      return { session, path: `/services/${id}/sessions/${session.id}/sa-file` };
    };
    expect(readBundle(await saFile((await negotiated('FilePush, SaProfile')).session)).services).toHaveLength(1);
    const { session, path } = await negotiated('FilePush');
    expect(urlOf(session)).toBeFalsy();
    expect(await refusal(lab.xmb.call('GET', path))).toMatch(/^403 .*SaProfile/);
  });

  it("of each of a service's sessions lets a client receive them all", async () => {
    const service = await lab.service(OWN);
    const serviceId = service['service-id']!;
    const sessions = [
      await lab.pushSession({}, { serviceId: service.id }),
      await lab.pushSession({}, { serviceId: service.id }),
    ];
    const app = await registerApp(await startClient({ sach: false }));
    for (const { view } of sessions)
      expect(await app.api.addSA(await saved(view))).toEqual({ value: 'SUCCESS', message: '' });
    await app.api.startFdCapture({ serviceId });
    for (const [index, { push }] of sessions.entries()) await push(`${index}.txt`, `from ${index}`);
    const files = await Promise.all(
      (await app.heard('fileAvailable', 2)).map(({ fileLocation }) => bytesAt(fileLocation)),
    );
    expect(files.map(String).sort()).toEqual(['from 0', 'from 1']);
  });
});

describe('a Transport-Mode session with an announcement mode of its own', () => {
  it('stays off the SACH that has the rest of its service', async () => {
    const sach = await tuneToSach(lab);
    const service = await lab.service();
    const hidden = await transport(service.id, 'Content Provider');
    const open = await transport(service.id);
    expect(tmgisOf((await sach.service(service)).service)).toEqual([open.bearer.tmgi]);
    expect(sach.files.filter(({ bytes }) => bytes.includes(`session-${hidden.view.id}.sdp`))).toEqual([]);
    expect(readBundle(await saFile(hidden.view)).services.map(tmgisOf)).toEqual([[hidden.bearer.tmgi]]);
    expect(urlOf(open.view)).toBeFalsy();
    expect(await refusal(lab.xmb.call('GET', `${open.url}/sa-file`))).toMatch(/^404 .*on the SACH/);
  });

  it('goes on the SACH without the rest of its service, whose SA file does not change', async () => {
    const sach = await tuneToSach(lab);
    const service = await lab.service(OWN);
    const hidden = await transport(service.id);
    const before = await saFile(hidden.view);
    const open = await transport(service.id, 'SACH');
    const heard = await sach.service(service);
    expect(heard.warnings).toEqual([]);
    expect(heard.service.requiredCapabilities).toEqual([24]);
    expect(tmgisOf(heard.service)).toEqual([open.bearer.tmgi]);
    expect(String(heard.file.bytes)).not.toContain(`session-${hidden.view.id}.sdp`);
    expect(await saFile(hidden.view)).toEqual(before);
  });

  it('leaves the SACH as a cancellation, plays on from its SA file, and returns under higher versions', async () => {
    const sach = await tuneToSach(lab);
    const service = await lab.service();
    const serviceId = service['service-id']!;
    const session = await transport(service.id);
    await sach.service(service);
    const client = await startClient({ sach: parseEndpoint(lab.file.sach) });
    const app = await registerPacketApp(client, 'TRANSPARENT');
    await app.listed(serviceId);

    const moved = await session.update(announcedBy('Content Provider'));
    const cancelled = await sach.service(service, ({ schedule }) => schedule!.overrides.length > 0);
    expect(cancelled.service.schedule!.overrides).toMatchObject([{ index: Number(moved.id), cancelled: true }]);
    expect(portsOf(cancelled.service)).toEqual([session.bearer.port]);
    expect(readBundle(await saFile(moved)).services[0].schedule!.overrides).toEqual([]);
    await eventually(async () => !(await app.listed(serviceId)).activeServicePeriodEndTime);
    await app.api.addSA(await saved(moved));
    expect((await app.listed(serviceId)).activeServicePeriodEndTime).toBeTruthy();
    const heard = await packets.hear('127.0.0.1', (await app.start(serviceId)).ports[0]);
    await packets.socket()('still here', session.ports[0]);
    await eventually(() => expect(heard.map(String)).toEqual(['still here']));

    await sach.bundle(({ services }) => services.length === 0);
    await session.update(announcedBy('SACH'));
    const returned = await sach.service(service);
    expect(returned.service.schedule!.overrides).toEqual([]);
    const versionsIn = ({ fragments }: Bundle) => fragments.flatMap(({ version }) => version ?? []);
    expect(Math.min(...versionsIn(returned))).toBeGreaterThan(Math.max(...versionsIn(cancelled)));
  });
});

needs('xmllint', 'shared').it('group-ids show a session to their members, and to those of its filter', async () => {
  const wishes = { 'group-ids': ['fire', 'police'], 'x-bmsc': { filter: { groups: ['police', 'press'] } } };
  const closed = await announce(lab, {}, wishes);
  const open = await announce(lab);
  const heard = await (await tuneToSach(lab)).service(open.service);
  const filters = textOf(heard, CONTENT_TYPES.filter);
  validate('metadata/FilterDescription.xsd', filters);
  expect(filters.match(/(?<=<r12:groupID>)[^<]*/g)).toEqual(['fire', 'police', 'press']);
  const sees = async (groups: string[]) => {
    const client = await startClient({ sach: parseEndpoint(lab.file.sach), groups });
    await (await registerApp(client)).listed(open.service['service-id']!);
    return () => client.services().some(({ serviceId }) => serviceId === closed.service['service-id']);
  };
  const receivers = await Promise.all([['fire'], ['press'], ['guests'], []].map(sees));
  expect(receivers.map((receiver) => receiver())).toEqual([true, true, false, false]);
  await closed.update({ 'group-ids': ['guests'] });
  await eventually(() => expect(receivers.map((receiver) => receiver())).toEqual([false, true, true, false]));
});
