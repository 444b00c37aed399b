// File repair by the client. A real BM-SC broadcasts and repairs; a station replays its packets, less the lost ones.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type RequestListener, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { parseRepairQuery } from '@bmsc/adp';
import { CONTENT_TYPES } from '@bmsc/announcement';
import type { ClientOptions } from '@bmsc/client';
import { listen } from '@bmsc/udp';
import express from 'express';
import { eventually } from '../support/eventually';
import { useFileApplication } from '../support/file-application';
import { isData, isFdt, raptor, seededBytes, TestSender } from '../support/flute';
import { nowSeconds, useLab } from '../support/lab';
import { bytesAt, registerApp } from '../support/mbms-client';
import { ask, recordPayloads } from '../support/repair';

// The smallest MTU gives symbols of 264 bytes, not the example's 256. The file is larger by as much, so K is 1200.
const lab = useLab({ BMSC_MTU: '576' });
const CLIP = seededBytes(1200 * 264);
const TEXT = Buffer.from(CLIP.toString('hex', 0, 100_000));
const { station, startClient } = useFileApplication();

const servers: Server[] = [];
afterEach(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));

async function serve(handle: RequestListener) {
  const requests: { url: string; headers: any; atMs: number; port?: number }[] = [];
  const server = createServer((request, response) => {
    requests.push({ url: request.url!, headers: request.headers, atMs: Date.now(), port: request.socket.remotePort });
    handle(request, response);
  });
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { uri: `http://127.0.0.1:${(server.address() as AddressInfo).port}/repair`, requests };
}

/** Stands before the BM-SC's repair server, to see the queries. */
const proxyTo = (uri: string) =>
  serve(async (request, response) => {
    const { status, headers, body } = await ask(uri + request.url!.replace('/repair', ''));
    response.writeHead(status, { 'Content-Type': headers['content-type'] }).end(body);
  });

async function broadcast(own: object = {}, content = CLIP) {
  const session = await lab.pushSession({
    'files-session': { 'display-base-url': 'http://www.example.com/bundesliga/' },
    'x-bmsc': { fec: { scheme: 'raptor', redundancy: 16 }, ...own },
  });
  const { bearer, repair } = session.view['x-bmsc'];
  const packets: Buffer[] = [];
  const socket = await listen(bearer, (packet) => packets.push(packet));
  await session.push('VideoClip-10.3gp', content);
  await eventually(() => packets.some((packet) => isData(packet) && packet[1] & 1));
  await socket.close();
  const data = packets.filter(isData);
  return { session, tsi: bearer.tsi, uri: repair['service-uris'][0], fdt: packets.filter(isFdt), data };
}

async function receiver(tsi: number, serviceUris: string[], options: ClientOptions = {}, offsetSeconds = 0, more = {}) {
  const client = await startClient({ sach: station().sach, silenceSeconds: 2, ...options });
  const app = await registerApp(client);
  const fileRepair = serviceUris.length > 0 ? { serviceUris, offsetSeconds, randomPeriodSeconds: 0 } : undefined;
  const service = station().service(tsi, {}, { procedures: { fileRepair, ...more } });
  await station().announce([service]);
  await app.listed(service.serviceId);
  await app.api.startFdCapture({ serviceId: service.serviceId });
  const file = async () => bytesAt((await app.heard('fileAvailable'))[0].fileLocation);
  return { ...app, client, file, failure: async () => (await app.heard('fileDownloadFailure'))[0].errorMsg };
}

const blocksOf = ({ url }: { url: string }) => parseRepairQuery(url.split('?')[1]).blocks as any[];
const countOf = (request: { url: string }) =>
  blocksOf(request)[0].esis.reduce((sum: number, run: any) => sum + run.count, 0);

describe('TR 26.946 7.2.1.4', () => {
  async function replay(isLost: (packet: number) => boolean, options?: ClientOptions) {
    const { tsi, uri, fdt, data } = await broadcast();
    expect(data).toHaveLength(696);
    const server = await proxyTo(uri);
    const app = await receiver(tsi, [server.uri], options, 1);
    await station().send([...fdt, ...data.filter((_, index) => !isLost(index))]);
    const endMs = Date.now();
    expect(CLIP.equals(await app.file())).toBe(true);
    expect(app.seen('fileDownloadFailure')).toEqual([]);
    expect(server.requests).toHaveLength(1);
    expect(server.requests[0].atMs - endMs).toBeGreaterThan(1000);
    return server.requests[0];
  }
  const outageOfB = (packet: number) => packet >= 348 && packet <= 607;

  // The text asks for block 1 of a file that has only block 0, and stops one short of the last ESI, 1199.
  it('receiver A asks for the rest of the source symbols', async () => {
    const request = await replay((packet) => packet >= 348);
    expect(request.url).toContain('?fileURI=http://www.example.com/bundesliga/VideoClip-10.3gp&');
    expect(blocksOf(request)).toEqual([{ sbn: 0, esis: [{ first: 696, count: 504 }] }]);
  });

  // It holds 872 symbols, where the text counts 870, and so lacks 328. The text settles for 342.
  it('receiver B asks for one run of new symbols', async () => {
    const request = await replay(outageOfB);
    expect(request.url).toMatch(/&SBN=0;ESI=1392\+\d+$/);
    expect(countOf(request)).toBeGreaterThanOrEqual(328);
    expect(countOf(request)).toBeLessThanOrEqual(342);
  });

  it('receiver B can ask for the fewest source symbols instead', async () => {
    const request = await replay(outageOfB, { repairSymbols: 'source' });
    expect(countOf(request)).toBe(328);
    expect(blocksOf(request)[0].esis.filter(({ first, count }: any) => first < 696 || first + count > 1200)).toEqual(
      [],
    );
  });
});

it('goes from server to server, and names each fault when none helps', async () => {
  const { tsi, uri, fdt, data } = await broadcast();
  const bad = await Promise.all([
    serve((_, response) => response.writeHead(500).end('broken')),
    serve((_, response) => response.writeHead(200, { 'Content-Type': 'text/html' }).end('<p>')),
    serve((_, response) => response.writeHead(200, { 'Content-Type': 'application/simpleSymbolContainer' }).end()),
    serve((_, response) => response.end(CLIP)),
    serve((request) => request.socket.destroy()),
  ]);
  const badUris = bad.map((server) => server.uri);
  const unlucky = await receiver(tsi, badUris);
  await station().send([...fdt, ...data.slice(200)]);
  const reason = await unlucky.failure();
  for (const fault of ['500 broken', 'is text/html', 'lack symbols', 'longer than', 'hang up'])
    expect(reason).toContain(fault);
  await unlucky.client.close();

  let turn = 0;
  const busy = await serve((request, response) => {
    if (turn++ === 0) response.writeHead(503, { 'Retry-After': '0' }).end();
    else response.writeHead(302, { Location: uri + request.url!.replace('/repair', '') }).end();
  });
  const lucky = await receiver(tsi, [...badUris, busy.uri], { seed: 1 });
  await station().send([...fdt, ...data.slice(200)]);
  expect(CLIP.equals(await lucky.file())).toBe(true);
  expect(bad.flatMap(({ requests }) => requests).length).toBeGreaterThan(bad.length);
});

it('comes back to a server that dies during the request, and then refuses connections for a while', async () => {
  const { tsi, uri, fdt, data } = await broadcast();
  const restarting = await serve((request, response) => {
    if (restarting.requests.length === 1) server.close().closeAllConnections();
    else response.writeHead(302, { Location: uri + request.url!.replace('/repair', '') }).end();
  });
  const [server] = servers;
  const broken = await serve((_, response) => response.writeHead(500).end());
  const app = await receiver(tsi, [restarting.uri, broken.uri]);
  await station().send([...fdt, ...data.slice(200)]);
  // The other server counts the rounds.
  await eventually(() => broken.requests.length === 2);
  server.listen(Number(new URL(restarting.uri).port), '127.0.0.1');
  expect(CLIP.equals(await app.file())).toBe(true);
  expect(app.seen('fileDownloadFailure')).toEqual([]);
});

it('takes an update of the procedures from the session, and repairs after the service is withdrawn', async () => {
  const { tsi, uri, fdt, data } = await broadcast();
  const old = await proxyTo(uri);
  const app = await receiver(tsi, [old.uri], { silenceSeconds: 600 });
  const update = `<associatedProcedureDescription><postFileRepair offsetTime="1" randomTimePeriod="1">
    <serviceURI>${uri}</serviceURI></postFileRepair></associatedProcedureDescription>`;
  await station().file(tsi, 'file:///update.xml', update, { toi: 999, contentType: CONTENT_TYPES.procedures });
  await station().send([...fdt, ...data.slice(0, 300)]);
  await eventually(() => app.client.services()[0].files.length === 1);
  await station().announce([station().service(60_000)]);
  expect(CLIP.equals(await app.file())).toBe(true);
  expect(old.requests).toEqual([]);
});

it('gets the symbols of the transmission that it heard, when the same bytes were sent again with other FEC', async () => {
  const { tsi, uri, fdt, data, session } = await broadcast();
  await session.update({ 'x-bmsc': { fec: { scheme: 'raptorq' } } });
  await session.push('VideoClip-10.3gp', CLIP);
  await lab.notified(session.serviceId, 'file-successfully-sent', 2);
  const app = await receiver(tsi, [uri], { repairSymbols: 'consecutive' });
  await station().send([...fdt, ...data.slice(200)]);
  await eventually(() => app.seen('fileAvailable').length + app.seen('fileDownloadFailure').length > 0);
  expect(app.seen('fileDownloadFailure')).toEqual([]);
  expect(CLIP.equals(await app.file())).toBe(true);
});

it.each([400, 501])('asks a server that answers %d to the TOI parameter without it', async (status) => {
  const { tsi, uri, fdt, data } = await broadcast();
  const strict = await serve((request, response) => {
    if (request.url!.includes('TOI=')) response.writeHead(status).end('Unknown');
    else response.writeHead(302, { Location: uri + request.url!.replace('/repair', '') }).end();
  });
  const app = await receiver(tsi, [strict.uri]);
  await station().send([...fdt, ...data.slice(200)]);
  expect(CLIP.equals(await app.file())).toBe(true);
  expect(strict.requests.map(({ url }) => url.includes('TOI='))).toEqual([true, false]);
});

it('asks again for what an answer lacks, and for the whole file after 0003 or 501', async () => {
  const { tsi, uri, fdt, data } = await broadcast();
  const answers: Record<string, (query: string, response: ServerResponse) => unknown> = {
    some: async (query, response) => {
      const { headers, body } = await ask(uri + query.replace(/\+(\d+)$/, (_, count) => `+${Math.min(count, 100)}`));
      response.writeHead(200, { 'Content-Type': headers['content-type'] }).end(body);
    },
    outOfRange: (_, response) => response.writeHead(400).end('0003 SBN or ESI out of range\r\n'),
    unknown: (_, response) => response.writeHead(501).end(),
  };
  for (const [name, asked] of [
    ['some', [1, 1, 1]],
    ['outOfRange', [1, 0]],
    ['unknown', [1, 1, 0]],
  ] as const) {
    const server = await serve(({ url }, response) => {
      const query = url!.replace('/repair', '');
      if (query.includes('SBN=')) void answers[name](query, response);
      else response.writeHead(302, { Location: uri + query }).end();
    });
    const app = await receiver(tsi, [server.uri]);
    await station().send([...fdt, ...data.slice(200)]);
    expect(CLIP.equals(await app.file())).toBe(true);
    expect(server.requests.map((request) => blocksOf(request).length)).toEqual(asked);
    await app.client.close();
  }
});

it('asks for the files of a session on one connection, and resets its timers when the procedures change', async () => {
  const contents = [1, 2, 3].map((seed) => seededBytes(20_000, seed));
  const origin = await serve(({ url }, response) => response.end(contents[Number(url!.at(-1))]));
  const app = await receiver(1, [origin.uri], {}, 3600);
  const sender = new TestSender();
  for (const [index, content] of contents.entries())
    sender.add(content, {
      toi: index + 1,
      contentLocation: `http://a.example/${index}`,
      fec: raptor(0),
      byteRangeUris: [`${origin.uri}/${index}`],
    });
  const packets = sender.drain(Date.now());
  await station().send([...packets.filter(isFdt), ...packets.filter((packet) => isData(packet) && packet[1] & 1)]);
  await eventually(() => app.client.services()[0].files.length === 3);
  const update = `<associatedProcedureDescription><postFileRepair randomTimePeriod="0">
    <serviceURI>${origin.uri}</serviceURI></postFileRepair></associatedProcedureDescription>`;
  await station().file(1, 'file:///update.xml', update, { toi: 999, contentType: CONTENT_TYPES.procedures });
  await eventually(() => app.seen('fileAvailable').length === 3);
  expect(new Set(origin.requests.map(({ port }) => port)).size).toBe(1);
});

it('repairs the newest version only, and does not go back to a server that did not respond', async () => {
  const contents = [1, 2, 3].map((seed) => seededBytes(20_000, seed));
  const broken = await serve((_, response) => response.writeHead(500).end());
  const origin = await serve(({ url }, response) => response.end(contents[Number(url!.at(-1))]));
  const app = await receiver(1, [origin.uri], {}, 1);
  const sender = new TestSender();
  const loseMost = async (...indexes: number[]) => {
    for (const index of indexes) {
      const servers = { byteRangeUris: [`${broken.uri}/${index}`], backupByteRangeUris: [`${origin.uri}/${index}`] };
      sender.add(contents[index], {
        toi: index + 1,
        contentLocation: 'http://a.example/a',
        fec: raptor(0),
        ...servers,
      });
    }
    await station().send(sender.drain(Date.now()).filter((packet) => isFdt(packet) || packet[1] & 1));
  };
  await loseMost(0, 1);
  expect(contents[1].equals(await app.file())).toBe(true);
  await loseMost(2);
  await eventually(() => app.seen('fileAvailable').length === 2);
  expect([broken, origin].map(({ requests }) => requests.map(({ url }) => url.at(-1)))).toEqual([['1'], ['1', '2']]);
});

it('joins the other session to which a server refers it', async () => {
  const content = seededBytes(20_000, 4);
  const { sdp } = station().service(2).sessions[0];
  const server = await serve(({ url }, response) => {
    if (url === '/repair.sdp') response.writeHead(200, { 'Content-Type': 'application/sdp' }).end(sdp);
    else response.writeHead(302, { Location: '/repair.sdp' }).end();
  });
  const app = await receiver(1, [server.uri]);
  const packets = new TestSender()
    .add(content, { contentLocation: 'http://a.example/a', fec: raptor(0) })
    .drain(Date.now());
  await station().send([...packets.filter(isFdt), ...packets.filter(isData).slice(3)]);
  await eventually(async () => {
    if (server.requests.length > 1) await station().file(2, 'http://a.example/a', content);
    return app.seen('fileAvailable').length > 0;
  });
  expect(content.equals(await app.file())).toBe(true);
  expect(app.seen('fileDownloadFailure')).toEqual([]);
  expect(app.client.services()[0].files).toHaveLength(1);
});

it('joins the repair session that bmFileRepair names, during its back-off', async () => {
  const content = seededBytes(20_000, 4);
  const server = await serve((_, response) => response.end(station().service(2).sessions[0].sdp));
  const app = await receiver(1, [server.uri], {}, 3600, { broadcastRepairSdpUri: `${server.uri}.sdp` });
  const packets = new TestSender()
    .add(content, { contentLocation: 'http://a.example/a', fec: raptor(0) })
    .drain(Date.now());
  await station().send([...packets.filter(isFdt), ...packets.filter(isData).slice(3)]);
  await eventually(async () => {
    if (server.requests.length > 0) await station().file(2, 'http://a.example/a', content);
    return app.seen('fileAvailable').length > 0;
  });
  expect(content.equals(await app.file())).toBe(true);
  expect(server.requests.map(({ url }) => url)).toEqual(['/repair.sdp']);
});

it('completes a file from the repair broadcast of the BM-SC', async () => {
  const repair = { offset: 0, period: 0, 'broadcast-after': 1 };
  const session = await lab.pushSession({ 'x-bmsc': { fec: { scheme: 'raptor', redundancy: 1 }, repair } });
  const client = await startClient({
    sach: { address: '224.0.0.120', port: lab.sachPort },
    channel: { loss: 8 },
    silenceSeconds: 5,
  });
  const app = await registerApp(client);
  const serviceId = (await lab.xmb.getService(session.serviceId))['service-id']!;
  await app.listed(serviceId);
  await app.api.startFdCapture({ serviceId });
  const air = await recordPayloads(session.view['x-bmsc'].bearer);
  await session.push('a.bin', CLIP);
  const { toi } = await session.tuner.file('a.bin');
  expect(CLIP.equals(await bytesAt((await app.heard('fileAvailable'))[0].fileLocation))).toBe(true);
  await air.close();
  expect(air.of(Number(toi)).filter((packet) => packet.readUInt32BE() === 0)).toHaveLength(2);
});

it('asks for byte ranges of a file that was sent as gzip', async () => {
  const { tsi, fdt, data } = await broadcast({ repair: { 'byte-ranges': true }, 'content-encoding': 'gzip' }, TEXT);
  expect(Buffer.concat(fdt).toString()).toContain('Content-Encoding="gzip"');
  const app = await receiver(tsi, []);
  await station().send([...fdt, ...data.filter((_, index) => index % 3 !== 1)]);
  expect(TEXT.equals(await app.file())).toBe(true);
});

it('repairs by byte ranges from the BM-SC when the FDT names it', async () => {
  const { tsi, fdt, data } = await broadcast({ repair: { 'byte-ranges': true } });
  const app = await receiver(tsi, []);
  await station().send([...fdt, ...data.filter((_, index) => index % 3 !== 1)]);
  expect(CLIP.equals(await app.file())).toBe(true);
});

describe("byte ranges from the provider's server", () => {
  const content = seededBytes(100_001, 3);
  async function lose(described: object, fec = raptor(0, { symbolSize: 1000, subBlocks: 3 })) {
    const app = await receiver(1, []);
    const packets = new TestSender()
      .add(content, { contentLocation: 'http://a.example/a', fec, ...described })
      .drain(Date.now());
    await station().send([
      ...packets.filter(isFdt),
      ...packets.filter(isData).filter((_, index) => ![4, 5, 100].includes(index)),
    ]);
    return app;
  }

  it('are those of the lost symbols in each sub-block', async () => {
    const path = join(station().folder, 'a');
    writeFileSync(path, content);
    // It answers one range a request, and the whole file when it is asked for more.
    const origin = await serve(express().use((_, response) => response.set('ETag', '"v1"').sendFile(path)));
    const app = await lose({ byteRangeUris: [origin.uri], etag: '"v1"' });
    expect(content.equals(await app.file())).toBe(true);
    // The sub-symbols have 336, 332 and 332 bytes, and the last one of ESI 100 is padding.
    const range = 'bytes=1344-2015,33600-33935,35264-35927,67136-67467,68796-69459';
    expect(origin.requests).toMatchObject([{ headers: { range, 'if-match': '"v1"' } }]);
  });

  it('are not taken from another version', async () => {
    const changed = await serve((_, response) => response.writeHead(412).end());
    const shorter = await serve((_, response) => response.end('short'));
    const app = await lose({ byteRangeUris: [changed.uri], backupByteRangeUris: [shorter.uri], etag: '"v1"' });
    expect(await app.failure()).toMatch(/answered 412.*its file has 5 bytes, and the one on air 100001/);
  });

  it('fail the digest when the bytes differ', async () => {
    const other = await serve((_, response) => response.end(Buffer.alloc(content.length)));
    const app = await lose({ byteRangeUris: [other.uri] });
    expect(await app.failure()).toContain('MD5');
    expect(app.seen('fileAvailable')).toEqual([]);
  });
});

it('finds the repair server on the SACH, and repairs several blocks after the session has stopped', async () => {
  const session = await lab.pushSession({ 'x-bmsc': { fec: { scheme: 'none' }, repair: { offset: 3, period: 0 } } });
  const client = await startClient({
    sach: { address: '224.0.0.120', port: lab.sachPort },
    channel: { loss: 20, burst: 2 },
    silenceSeconds: 600,
  });
  const app = await registerApp(client);
  const serviceId = (await lab.xmb.getService(session.serviceId))['service-id']!;
  await app.listed(serviceId);
  await app.api.startFdCapture({ serviceId });
  await session.push('a.bin', CLIP);
  await session.tuner.file('a.bin');
  await session.update({ 'session-stop': nowSeconds() + 1 });
  expect(CLIP.equals(await bytesAt((await app.heard('fileAvailable'))[0].fileLocation))).toBe(true);
  expect(client.packets.dropped).toBeGreaterThan(50);
});
