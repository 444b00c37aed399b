// Groups, TMGIs and shared bearers (TS 26.348 tables 5.4-1 and 5.4-6).
import { randomBytes } from 'node:crypto';
import { nowSeconds, useLab } from './support/lab';
import { useOrigin } from './support/origin';

const lab = useLab({ BMSC_MCC: '234', BMSC_MNC: '15', BMSC_TMGI_POOL: '70A880-70A887' });
const origin = useOrigin();
const create = async (properties: any, serviceId?: number): Promise<any> =>
  lab.xmb.createSession(serviceId ?? (await lab.service()).id, properties);

it("draws TMGIs from the operator's pool until it is used up, and takes them back", async () => {
  const { id } = await lab.service();
  const sessions = await Promise.all(Array.from({ length: 8 }, () => create({ 'mc-extension': true }, id)));
  expect(sessions.map(({ tmgi }) => tmgi).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7].map((n) => `70A88${n}32F451`));
  await expect(create({}, id)).rejects.toMatchObject({ status: 409, message: expect.stringContaining('used up') });
  await lab.xmb.deleteSession(id, sessions[3].id);
  expect((await create({}, id))['x-bmsc'].bearer.tmgi).toBe(sessions[3].tmgi);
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
  const session = { 'mc-extension': true, 'max-ingest-bitrate': 1000, 'qos-information': { gbr: 1000 } };
  await expect(create(session)).rejects.toThrow(/qos-information.gbr: 1000 kbit\/s is below the 10\d\d kbit\/s/);
});

describe('sessions that share a bearer', () => {
  it('share its TMGI, area and rate, each on a TSI of its own', async () => {
    const none = { 'x-bmsc': { fec: { scheme: 'none' } } };
    const first = await lab.pushSession({
      ...none,
      'resource-sharing-ind': true,
      'max-ingest-bitrate': 1600,
      'geographical-area': ['SAI-9'],
    });
    const second = await lab.pushSession({ ...none, 'resource-sharing-id': first.view['resource-sharing-id'] });
    const { tsi, ...shared } = first.view['x-bmsc'].bearer;
    expect(second.view).toMatchObject({
      'max-ingest-bitrate': 1600,
      'geographical-area': ['SAI-9'],
      'x-bmsc': { bearer: shared },
    });
    expect(second.view['x-bmsc'].bearer.tsi).not.toBe(tsi);

    // Each file alone takes a second of the bearer.
    const beforeMs = Date.now();
    await Promise.all([first, second].map((session) => session.push('f', randomBytes(200_000))));
    const files = await Promise.all([first, second].map(({ tuner }) => tuner.file('/f')));
    expect(Math.max(...files.map(({ atMs }) => atMs)) - beforeMs).toBeGreaterThan(2000);

    await expect(second.update({ 'max-ingest-bitrate': 5 })).rejects.toThrow(/cannot be changed here/);
    await first.update({ 'max-ingest-bitrate': 3000 });
    expect((await second.get())['max-ingest-bitrate']).toBe(3000);
  });

  it('go on when the one that gave the id has gone', async () => {
    const first = await lab.pushSession({ 'resource-sharing-ind': true });
    const second = await lab.pullSession([], { 'resource-sharing-id': first.view['resource-sharing-id'] });
    await lab.xmb.deleteService(first.serviceId);
    await second.update({ 'files-session': { 'file-list': [{ 'file-url': origin.serve('/on', 'still on') }] } });
    expect((await second.tuner.file('/on')).bytes.toString()).toBe('still on');
  });
});
