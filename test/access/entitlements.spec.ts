// Each limit of an entitlement and of an area has its effect.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { issueCertificate } from '@bmsc/runtime';
import { eventually } from '../support/eventually';
import { nowSeconds, sessionUrl, useLab } from '../support/lab';
import { namesPresented } from '../support/mutual-tls';
import { needs } from '../support/needs';
import { startOrigin, useOrigin } from '../support/origin';
import { enrol, refusal } from '../support/providers';
import { scratchFolder } from '../support/scratch';

const lab = useLab();
const origin = useOrigin();
const scratch = scratchFolder();
const LATER = nowSeconds() + 86_400;
const LOOPBACK = { hosts: ['127.0.0.1'], 'allow-http': true };
const during = (from: number, to: number) => ({ 'session-start': LATER + from, 'session-stop': LATER + to });
const setArea = (name: string, area: object) => lab.operator.call('PUT', `/areas/${name}`, area);

async function entitled(entitlement: object = {}, service = {}) {
  const provider = await enrol(lab, entitlement);
  const { xmb } = provider;
  const { id: serviceId } = await xmb.createService(service);
  const create = (properties: any): Promise<any> => xmb.createSession(serviceId, { ...during(0, 100), ...properties });
  /** What became of one file that is pulled now. */
  async function pull(url: string) {
    const { id } = await create({
      'session-start': nowSeconds(),
      'files-session': { 'file-list': [{ 'file-url': url }] },
    });
    return eventually(async () => {
      const [file] = (await xmb.getSession(serviceId, id))['files-session']['file-list']!;
      return file['x-bmsc']?.reason ?? (file['file-status'] === 'sent' && 'sent');
    });
  }
  const update = ({ id }: any, properties: any) => xmb.updateSession(serviceId, id, properties);
  return { ...provider, serviceId, create, update, pull };
}

describe('an entitlement limits', () => {
  it('the services, even when they are asked for at once', async () => {
    const { xmb, serviceId } = await entitled({ 'max-services': 3 });
    const answers = await Promise.all(Array.from({ length: 6 }, () => xmb.request('POST', '/services')));
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 403, 403, 403, 403]);
    await xmb.deleteService(serviceId);
    await xmb.createService();
  });

  it('the time window', async () => {
    const { create, update } = await entitled({ 'not-before': LATER, 'not-after': LATER + 100 });
    const session = await create(during(0, 100));
    for (const attempt of [create, (properties: any) => update(session, properties)]) {
      expect(await refusal(attempt(during(-1, 100)))).toMatch(/^403 session-start/);
      expect(await refusal(attempt(during(0, 101)))).toMatch(/^403 session-stop/);
      expect(await refusal(attempt({ 'session-stop': null }))).toMatch(/^403 session-stop/);
    }
  });

  it('the areas, however they are spelt', async () => {
    await setArea('granted', { sais: [30, 31] });
    await setArea('other', { sais: [32], cells: ['C32'] });
    const { create, update } = await entitled({ areas: ['Granted'] });
    const session = await create({ 'geographical-area': ['granted', 'SAI-31'] });
    for (const places of [['other'], ['SAI-30', 'SAI-32'], ['ECGI-C32'], []]) {
      expect(await refusal(create({ 'geographical-area': places }))).toMatch(
        /^403 geographical-area: SAI \d+ is outside/,
      );
      expect(await refusal(update(session, { 'geographical-area': places }))).toMatch(/^403 geographical-area/);
    }
  });

  it('the rate on the wire of what runs at once, and leaves a session what it was granted', async () => {
    const { create, update, path, serviceId } = await entitled();
    const rate = { 'max-ingest-bitrate': 1000 };
    const first = await create({ ...rate, 'resource-sharing-ind': true });
    const grant = (kbps: number) => lab.operator.call('PATCH', path, { entitlement: { 'max-bitrate-kbps': kbps } });
    await grant(2 * first['x-bmsc'].bearer.bitrate);
    const second = await create(rate);
    await create({ 'resource-sharing-id': sessionUrl(lab, serviceId, first.id) });
    const next = await create({ ...rate, ...during(100, 200) });
    expect(await refusal(create({ 'max-ingest-bitrate': 1 }))).toMatch(/^403 max-ingest-bitrate: .*your entitlement/);
    expect(await refusal(update(second, { 'max-ingest-bitrate': 1010 }))).toMatch(/^403/);
    expect(await refusal(update(next, during(99, 200)))).toMatch(/^403/);
    await grant(1);
    await update(second, { 'max-ingest-bitrate': 900, ...during(0, 50) });
    expect(await refusal(update(second, during(0, 51)))).toMatch(/^403/);
  });

  it('the bytes that are stored, pushed or pulled', async () => {
    const { create, pull, xmb, serviceId } = await entitled({ ...LOOPBACK, 'storage-bytes': 1000 });
    const session = await create({ 'files-session': { 'ingest-mode': 'Push' } });
    await xmb.push(session, 'a', Buffer.alloc(600));
    for (const body of [Buffer.alloc(401), Readable.from([Buffer.alloc(401)])]) {
      expect(await refusal(xmb.push(session, 'b', body))).toMatch(/^507 The storage quota of 1000 bytes/);
    }
    await xmb.push(session, 'a', Buffer.alloc(700));
    expect(await pull(origin.serve('/fits', Buffer.alloc(300)))).toBe('sent');
    expect(await pull(origin.serve('/too-large', Buffer.alloc(500)))).toContain('storage quota');
    await xmb.deleteSession(serviceId, session.id);
    expect(await pull(origin.serve('/fits-now', Buffer.alloc(200)))).toBe('sent');
  });

  it('the hosts that are pulled from and notified', async () => {
    const { pull, path, xmb, serviceId } = await entitled(
      { 'allow-http': true },
      { 'push-notification-url': origin.serve('/early', '') },
    );
    expect(await pull(origin.serve('/closed', 'x'))).toContain('not among the hosts');
    await lab.operator.call('PATCH', path, { entitlement: { ...LOOPBACK, 'allow-http': false } });
    expect(await pull(origin.serve('/closed', 'x'))).toContain('use https');
    expect([...origin.requestsTo('/closed'), ...origin.requestsTo('/early')]).toEqual([]);
    await lab.operator.call('PATCH', path, { entitlement: LOOPBACK });
    await xmb.updateService(serviceId, { 'push-notification-url': origin.serve('/late', '') });
    expect(await pull(origin.serve('/open', 'x'))).toBe('sent');
    await eventually(() => origin.requestsTo('/late').length > 0);
  });

  needs([process.platform === 'linux', 'only Linux has 127.0.0.2']).it('where a redirect may lead', async () => {
    let connections = 0;
    const second = createServer((socket) => (connections++, socket.destroy()));
    await once(second.listen(0, '127.0.0.2'), 'listening');
    const redirect = (path: string, to: string) =>
      origin.serve(path, (_, response) => response.writeHead(302, { Location: to }).end());
    try {
      const { pull } = await entitled(LOOPBACK);
      expect(await pull(redirect('/near', origin.serve('/target', 'x')))).toBe('sent');
      const outside = `http://127.0.0.2:${(second.address() as AddressInfo).port}/`;
      expect(await pull(redirect('/far', outside))).toContain('127.0.0.2 is not among the hosts');
      expect(connections).toBe(0);
    } finally {
      second.close();
    }
  });
});

describe('an area', () => {
  const critical = (gbr: number, arp: number, sai = 40) => ({
    'max-ingest-bitrate': 100,
    'mc-extension': { gbr, 'arp-priority-level': arp },
    'geographical-area': [`SAI-${sai}`],
  });

  it('has a capacity in each SAI, for all providers, with a reserve for ARP levels 1 to 8', async () => {
    await setArea('tight', { sais: [40, 41], 'capacity-kbps': 1000, 'reserved-kbps': 400 });
    const [one, another] = [await entitled(), await entitled()];
    const ordinary = await one.create(critical(600, 9));
    expect(await refusal(another.create(critical(200, 9)))).toMatch(
      /^409 .* 800 kbit\/s .* area "tight" is 600 kbit\/s/,
    );
    expect(await refusal(another.create(critical(401, 8)))).toMatch(/^409 .* is 1000 kbit\/s/);
    const urgent = await another.create(critical(400, 8));
    expect(await refusal(another.update(urgent, critical(400, 9)))).toMatch(/^409/);
    await one.update(ordinary, { 'files-session': { 'ingest-mode': 'Push' } });
    await another.create(critical(600, 9, 41));
    await another.create({ ...critical(600, 9), ...during(100, 200) });
  });

  it('maps names and cells to SAIs, in the syntax of TS 26.348 5.4.7', async () => {
    await setArea('city', { sais: [51, 50], cells: ['00F110A1'] });
    await setArea('port', { sais: [52], cells: ['00F110B2'] });
    const { create } = await entitled();
    const place = (places: string[], mc = true) =>
      create({ 'mc-extension': mc ? {} : undefined, 'geographical-area': places });
    const sais = async (places: string[], mc?: boolean) => (await place(places, mc))['x-bmsc'].sais;
    expect(await sais(['City', 'SAI-7'], false)).toEqual([7, 50, 51]);
    expect(await sais(['ECGI-f110a1', 'ecgi-00F110B2'])).toEqual([50, 51, 52]);
    expect(await sais(['SAI-50', 'ECGI-00F110A1'])).toEqual([50]);
    expect(await refusal(place(['SAI-50', 'ECGI-00F110B2']))).toMatch(
      /^400 geographical-area\[1\]: .*cover every cell/,
    );
    expect(await refusal(place(['ECGI-FFFF']))).toContain("none of the operator's areas");
    expect(await refusal(place(['SAI-65536']))).toContain('from 0 to 65535');
    for (const wrong of ['city', 'SAI-', 'SAI-1F', 'ECGI-XY'])
      expect(await refusal(place([wrong]))).toContain('"SAI-<digits>" or');
    expect(await refusal(place(['atlantis'], false))).toMatch(/"atlantis" is no area.*city/);
  });
});

describe('over TLS', () => {
  const server = { commonName: '127.0.0.1', usage: 'server' } as const;

  it('our own certificate is presented when we pull and notify', async () => {
    const tls = { ...(await issueCertificate(lab, server)), ca: readFileSync(lab.file.ca) };
    expect(await namesPresented(lab, tls)).toEqual({ pull: 'bmsc', notify: 'bmsc' });
  });

  it.each([
    ['of an unknown authority', () => issueCertificate({ dataDir: scratch.path() }, server)],
    ['for another name', () => issueCertificate(lab, { ...server, commonName: 'other.example' })],
  ])("an origin's certificate %s is refused", async (_, issue) => {
    const stranger = await startOrigin(await issue());
    try {
      expect(await (await entitled(LOOPBACK)).pull(stranger.serve('/a', 'x'))).toMatch(/certificate/);
      expect(stranger.requestsTo('/a')).toEqual([]);
    } finally {
      await stranger.close();
    }
  });
});
