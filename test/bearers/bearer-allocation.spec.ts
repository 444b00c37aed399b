// Groups, TMGIs and shared bearers (TS 29.116 table 5.2.2.1-1).
import { randomBytes } from 'node:crypto';
import { nowSeconds, sessionUrl, useLab } from '../support/lab';
import { useOrigin } from '../support/origin';
import { enrol, refusal } from '../support/providers';

const lab = useLab({ BMSC_MCC: '234', BMSC_MNC: '15', BMSC_TMGI_POOL: '70A880-70A887' });
const origin = useOrigin();
const create = async (properties: any, serviceId?: number): Promise<any> =>
  lab.xmb.createSession(serviceId ?? (await lab.service()).id, properties);

it("draws TMGIs from the operator's pool until it is used up, and takes them back", async () => {
  const { id } = await lab.service();
  const sessions = await Promise.all(Array.from({ length: 8 }, () => create({ 'mc-extension': {} }, id)));
  const tmgis = sessions.map((session) => session['mc-extension'].tmgi);
  expect([...tmgis].sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7].map((n) => `70A88${n}32F451`));
  await expect(create({}, id)).rejects.toMatchObject({ status: 409, message: expect.stringContaining('used up') });
  await lab.xmb.deleteSession(id, sessions[3].id);
  expect((await create({}, id))['x-bmsc'].bearer.tmgi).toBe(tmgis[3]);
});

it('gives a receive-only service TMGIs of the receive-only range', async () => {
  const { id } = await lab.service({ 'receive-only-mode': true });
  const session = await create({}, id);
  expect(session['x-bmsc'].bearer.tmgi).toMatch(/^0[\dA-F]{5}32F451$/);
  await lab.xmb.updateService(id, { 'receive-only-mode': false });
  expect((await lab.xmb.getSession(id, session.id))['x-bmsc'].bearer.tmgi).toMatch(/^70A88/);
});

it('lets a provider choose its numbers, for times at which they are free', async () => {
  const bearer = { address: '239.250.1.1', port: 40_404, tsi: 7, tmgi: '0000ab32f451' };
  const at = (start: number, chosen: object = bearer) => ({
    'session-start': nowSeconds() + start,
    'x-bmsc': { bearer: chosen },
  });
  expect((await create(at(1000)))['x-bmsc'].bearer).toMatchObject({
    ...bearer,
    tmgi: '0000AB32F451',
    source: '127.0.0.1',
  });
  await expect(create(at(2000, { ...bearer, tmgi: undefined }))).rejects.toThrow(/port 40404 with TSI 7 is in use/);
  await expect(create(at(2000, { ...bearer, tsi: 8 }))).rejects.toThrow(/TMGI 0000AB32F451 is in use/);
  expect((await create(at(5000)))['x-bmsc'].bearer.tsi).toBe(7);
});

it('refuses a GBR that the payload does not fit', async () => {
  const session = { 'max-ingest-bitrate': 1000, 'mc-extension': { gbr: 1000 } };
  await expect(create(session)).rejects.toThrow(/mc-extension.gbr: 1000 kbit\/s is below the 10\d\d kbit\/s/);
});

it('rounds rates with a fraction up', async () => {
  const withRate = (rate: number) => create({ 'max-ingest-bitrate': rate, 'mc-extension': { gbr: 500.5 } });
  const [fraction, whole] = [await withRate(100.25), await withRate(101)];
  expect(fraction).toMatchObject({ 'max-ingest-bitrate': 100.25, 'mc-extension': { gbr: 500.5 } });
  expect(fraction['x-bmsc'].bearer.bitrate).toBe(whole['x-bmsc'].bearer.bitrate);
});

describe('sessions that share a bearer', () => {
  const joining = ({ serviceId, id }: { serviceId: number; id: number | string }) => ({
    'resource-sharing-id': sessionUrl(lab, serviceId, id),
  });

  it('share its TMGI, area and rate, each on a TSI of its own', async () => {
    const none = { 'x-bmsc': { fec: { scheme: 'none' } } };
    const first = await lab.pushSession({
      ...none,
      'resource-sharing-ind': true,
      'max-ingest-bitrate': 1600,
      'geographical-area': ['SAI-9'],
    });
    const second = await lab.pushSession({ ...none, ...joining(first) });
    const { tsi, ...shared } = first.view['x-bmsc'].bearer;
    expect(second.view).toMatchObject({
      'max-ingest-bitrate': 1600,
      'geographical-area': ['SAI-9'],
      'x-bmsc': { bearer: shared },
    });
    // A TSI names one session of its source address, on whichever bearer (TS 26.346 7.3.2.4).
    const elsewhere = await lab.pushSession({ 'x-bmsc': { 'alternative-tmgis': ['70a88632f433'] } });
    expect(elsewhere.view['x-bmsc'].sdp).toContain('\r\na=alternative-tmgi:123869108302899\r\n');
    expect(new Set([tsi, ...[second, elsewhere].map(({ view }) => view['x-bmsc'].bearer.tsi)]).size).toBe(3);

    // Each file alone takes a second of the bearer.
    const beforeMs = Date.now();
    await Promise.all([first, second].map((session) => session.push('f', randomBytes(200_000))));
    const files = await Promise.all([first, second].map(({ tuner }) => tuner.file('/f')));
    expect(Math.max(...files.map(({ atMs }) => atMs)) - beforeMs).toBeGreaterThan(2000);

    await expect(second.update({ 'max-ingest-bitrate': 5 })).rejects.toThrow(/cannot be changed here/);
    await first.update({ 'max-ingest-bitrate': 3000 });
    expect((await second.get())['max-ingest-bitrate']).toBe(3000);
  });

  it('go on when the one that they named has gone', async () => {
    const first = await lab.pushSession({ 'resource-sharing-ind': true });
    const second = await lab.pullSession([], { ...joining(first) });
    await lab.xmb.deleteService(first.serviceId);
    await second.update({ 'files-session': { 'file-list': [{ 'file-url': origin.serve('/on', 'still on') }] } });
    expect((await second.tuner.file('/on')).bytes.toString()).toBe('still on');
  });

  it("take the first one's QoS, and cannot change it", async () => {
    const qos = { qci: 65, 'arp-priority-level': 3 };
    const first = await lab.pushSession({ 'resource-sharing-ind': true, 'mc-extension': qos });
    const second = await lab.pushSession({ ...joining(first), 'mc-extension': {} });
    expect(second.view['mc-extension']).toEqual(first.view['mc-extension']);
    await create({ ...joining(first), 'mc-extension': first.view['mc-extension'] });
    await first.update({ 'mc-extension': { qci: 1 } });
    expect((await second.update({ 'x-bmsc': { label: 'b' } }))['mc-extension']).toMatchObject({ ...qos, qci: 1 });
    expect(await refusal(second.update({ 'mc-extension': { qci: 2 } }))).toMatch(
      /^400 mc-extension: .*cannot be changed/,
    );
    expect(await refusal(second.update({ 'geographical-area': ['SAI-4'] }))).toMatch(/^400 geographical-area: /);
  });

  it('must name another session of their provider, which is on offer and has not ended', async () => {
    const offer = { 'resource-sharing-ind': true };
    const [open, closed, ended] = [await lab.pushSession(offer), await lab.pushSession(), await lab.pushSession(offer)];
    await ended.update({ 'session-stop': nowSeconds() });
    expect(await refusal(create(joining(closed)))).toMatch(/^400 resource-sharing-id: .*does not offer/);
    expect(await refusal(create(joining(ended)))).toMatch(/^400 resource-sharing-id: .*has terminated/);
    expect(await refusal(create(joining({ ...open, serviceId: closed.serviceId })))).toMatch(/^400 .*you have no/);
    const { xmb } = await enrol(lab);
    const foreign = xmb.createSession((await xmb.createService({})).id, joining(open));
    expect(await refusal(foreign)).toMatch(/^400 resource-sharing-id: you have no session/);
    expect(await refusal(closed.update(joining(open)))).toMatch(
      /^409 resource-sharing-id: .*while the session is active/,
    );
  });

  it('cannot name themselves or each other, and leave for a bearer of their own', async () => {
    const { id: serviceId } = await lab.service();
    const first = await create({ 'resource-sharing-ind': true }, serviceId);
    const second = await create({ 'resource-sharing-ind': true, ...joining({ serviceId, id: first.id }) }, serviceId);
    const name = ({ id }: any) => lab.xmb.updateSession(serviceId, first.id, joining({ serviceId, id }));
    expect(await refusal(name(first))).toMatch(/^400 .*not this one/);
    expect(await refusal(name(second))).toMatch(/^400 .*already shares the bearer of this session/);
    const left: any = await lab.xmb.updateSession(serviceId, second.id, { 'resource-sharing-id': null });
    expect(left['x-bmsc'].bearer.tmgi).not.toBe(first['x-bmsc'].bearer.tmgi);
  });
});
