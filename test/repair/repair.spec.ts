// Symbol repair, as a receiver sees it: the answers are compared with the packets that were on air.
import { createHash, randomBytes } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { readSymbolContainer, repairUrl } from '@bmsc/adp';
import { createDecoder } from '@bmsc/fec';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { enrol } from '../support/providers';
import { ask, askFile, filesIn, recordPayloads } from '../support/repair';
import { tuneToSach } from '../support/sach';

const lab = useLab({ BMSC_REPAIR_MAX_BYTES: '2000000' });
const BASE = 'http://www.example.com/news/';
const md5 = (bytes: Buffer) => createHash('md5').update(bytes).digest('base64');
const spooled = (bytes: Buffer) => join(lab.dataDir, 'spool/objects', createHash('sha256').update(bytes).digest('hex'));
const attribute = (fdt: string, name: string) => new RegExp(`${name}="(.*?)"`).exec(fdt)![1];

async function onAir(own: object = {}, name = 'a.bin', content = randomBytes(300_000)) {
  const session = await lab.pushSession({ 'files-session': { 'display-base-url': BASE }, 'x-bmsc': own });
  await session.push(name, content);
  const { location, toi } = await session.tuner.file(name);
  const [uri] = session.view['x-bmsc'].repair['service-uris'];
  const symbolSize = Number(attribute(session.tuner.fdts[0], 'Encoding-Symbol-Length'));
  const get = (rest: string) => ask(`${uri}?fileURI=${location}${rest}`);
  const whole = () => askFile(`${uri}?fileURI=${location}`);
  return { ...session, content, location, toi, uri, symbolSize, get, whole };
}

it.each([
  ['RaptorQ', 'raptorq', 300_000],
  ['Raptor with sub-blocks', 'raptor', 700_000],
  ['Raptor with several symbols in a packet', 'raptor', 20_000],
  ['RaptorQ', 'raptorq', 300_000],
  ['No-Code in several blocks', 'none', 200_001],
])('gives the bytes that were on air, after the settings have changed: %s', async (_, scheme, size) => {
  const session = await lab.pushSession({ 'x-bmsc': { fec: { scheme }, 'no-code-block-symbols': 64 } });
  const air = await recordPayloads(session.view['x-bmsc'].bearer);
  await session.push('a.bin', randomBytes(size));
  const { location, toi } = await session.tuner.file('a.bin');
  await lab.notified(session.serviceId, 'file-successfully-sent');
  await air.close();
  await session.update({ 'x-bmsc': { fec: { scheme: scheme === 'none' ? 'raptor' : 'none' } } });

  const symbolSize = Number(attribute(session.tuner.fdts[0], 'Encoding-Symbol-Length'));
  const packets = air.of(Number(toi));
  expect(packets.length).toBeGreaterThan(size / 1500);
  const counts = packets.map((packet) => Math.ceil((packet.length - 4) / symbolSize));
  const esis = scheme === 'raptorq' ? 2 ** 24 : 2 ** 16;
  const idOf = (packet: Buffer) =>
    `&SBN=${Math.floor(packet.readUInt32BE() / esis)};ESI=${packet.readUInt32BE() % esis}`;
  const query = packets.map((packet, i) => `${idOf(packet)}+${counts[i]}`);
  const groups = packets.map((packet, i) =>
    Buffer.concat([Buffer.of(0, counts[i]), packet], 6 + counts[i] * symbolSize),
  );
  const { headers, body } = await ask(`${lab.file.unicast}/repair?fileURI=${location}${query.join('')}`);
  expect(headers['content-type']).toBe('application/simpleSymbolContainer');
  expect(body.equals(Buffer.concat(groups))).toBe(true);
});

it('makes symbols that were never sent, which alone give the file', async () => {
  const { get, content, symbolSize, tuner } = await onAir();
  const info = Buffer.from(attribute(tuner.fdts[0], 'Scheme-Specific-Info'), 'base64');
  const sourceSymbols = Math.ceil(content.length / symbolSize);
  const decoder = createDecoder('raptor', { sourceSymbols, symbolSize, subBlocks: info[2], alignment: info[3] });
  const { body } = await get(`&SBN=0;ESI=40000+${sourceSymbols + 20},65535`);
  const groups = readSymbolContainer(body, { scheme: 'raptor', symbolSize });
  expect(groups.map(({ esi }) => esi)).toEqual([40_000, 65_535]);
  for (const { esi, symbols } of groups) {
    for (let at = 0; at < symbols.length; at += symbolSize) decoder.addSymbol(esi + at / symbolSize, symbols, at);
  }
  expect(content.equals(decoder.decode()!.subarray(0, content.length))).toBe(true);
});

it('gives whole blocks and the whole file, under each spelling of its URI', async () => {
  const { get, uri, content, location, symbolSize } = await onAir(
    { fec: { scheme: 'none' }, 'no-code-block-symbols': 64 },
    'a b&c+ü.bin',
  );
  const groups = readSymbolContainer((await get('&SBN=0-2&SBN=3')).body, { scheme: 'none', symbolSize });
  expect(groups.map(({ sbn, esi }) => [sbn, esi])).toEqual([0, 1, 2, 3].map((sbn) => [sbn, 0]));
  expect(
    Buffer.concat(
      groups.map(({ symbols }) => symbols),
      content.length,
    ).equals(content),
  ).toBe(true);
  for (const name of [
    location,
    encodeURIComponent(location),
    location.replaceAll('%', '%25'),
    encodeURIComponent(location.slice(7)),
  ]) {
    expect(md5(await askFile(`${uri}?fileURI=${name}`))).toBe(md5(content));
  }
});

it('repairs the gzip form of a file that was sent in it', async () => {
  const text = Buffer.from('news '.repeat(10_000));
  const { get, uri, location } = await onAir({ 'content-encoding': 'gzip', fec: { scheme: 'none' } }, 'a.txt', text);
  const [whole] = filesIn(await get(''));
  expect([whole.headers['content-encoding'], gunzipSync(whole.body)]).toEqual(['gzip', text]);
  expect((await get('&SBN=0')).body.subarray(6, 6 + whole.body.length)).toEqual(whole.body);
  for (const path of ['/file.gz', '.gz']) {
    const part = await ask(`${uri}${path}?fileURI=${location}`, {
      Range: 'bytes=2-9',
      'If-Match': `"${md5(whole.body)}"`,
    });
    expect([part.status, part.headers['content-encoding'], part.body]).toEqual([
      206,
      undefined,
      whole.body.subarray(2, 10),
    ]);
  }
});

it('names the cause of each refusal', async () => {
  const { uri, location, serviceId } = await onAir();
  const serviceUri = (await lab.xmb.getService(serviceId))['service-id'];
  const file = `fileURI=${location}`;
  for (const [query, cause] of [
    ['', /must start with fileURI=/],
    [`fileURI=${BASE}other&SBN=0`, /^0001 File not found/],
    ['fileURI=%00', /control character/],
    [`${file}&Content-MD5=${md5(Buffer.from('x'))}`, /^0002 Content-MD5 not valid/],
    [`${file}&SBN=1;ESI=3`, /^0003 SBN or ESI out of range: .* blocks 0 to 0/],
    [`${file}&SBN=1-999999999999`, /^0003/],
    [`${file}&SBN=0;ESI=65536+2`, /^0003 .* ESIs 0 to 65535/],
    [`${file}&SBN=0;ESI=5-3`, /holds no symbol/],
    ['serviceId=urn:other&fdtInstanceId=1', /^0004 ServiceId not found/],
    [`serviceId=${serviceUri}&fdtInstanceId=999999999999`, /^0005 fdtInstanceId not found/],
    [`serviceId=${serviceUri}&fdtGroupId=%C3%BC`, /^0006 fdtGroupId not found/],
    [`${file}&TOI=999999999999999`, /^0001/],
  ] as const) {
    const reply = await ask(`${uri}?${query}`);
    expect(reply).toMatchObject({ status: 400, text: expect.stringMatching(cause) });
    expect(`${reply.headers['content-type']}|${reply.text}`).toMatch(/^text\/plain.*\|\d{4} [ -~]+\r\n$/);
  }
  for (const query of [`${file}&new=1`, `${file}&SBN=0&new=1`, `new=1&${file}`])
    expect(await ask(`${uri}?${query}`)).toMatchObject({ status: 501, headers: { server: 'MBMS/6' } });
  for (const path of [`/file?fileURI=${BASE}other`, `/file.gz?${file}`, '/session.sdp'])
    expect((await ask(uri + path)).status).toBe(404);
});

it('gives the symbols that exist and fit, and takes the POST of MAD-FLUTE', async () => {
  const { get, uri, location, symbolSize, content } = await onAir();
  const runsOf = ({ body }: { body: Buffer }) =>
    readSymbolContainer(body, { scheme: 'raptor', symbolSize }).map(({ sbn, esi, symbols }) => [
      sbn,
      esi,
      symbols.length / symbolSize,
    ]);
  const block = [0, 0, Math.ceil(content.length / symbolSize)];
  expect(runsOf(await get('&SBN=0-999999999999'))).toEqual([block]);
  expect(runsOf(await get('&SBN=7&SBN=0;ESI=65535+2'))).toEqual([[0, 65_535, 1]]);
  expect(runsOf(await get('&SBN=0;ESI=0-65535'))).toEqual([[0, 0, Math.floor(1_999_994 / symbolSize)]]);
  expect(runsOf(await ask(uri, {}, 'POST', `fileURI=${location}&SBN=0;ESI=3,4`))).toEqual([
    [0, 3, 1],
    [0, 4, 1],
  ]);
  expect(runsOf(await ask(uri, {}, 'POST', `fileURI=${location}`))).toEqual([block]);
});

it('gives the files of an FDT instance, and those of a group', async () => {
  const groups = [{ id: 'sport', prefix: `${BASE}sport-` }];
  const { push, tuner, uri, serviceId, view } = await onAir({ repair: { groups } });
  await lab.notified(serviceId, 'file-successfully-sent');
  const air = await recordPayloads(view['x-bmsc'].bearer);
  for (const name of ['sport-1', 'sport-2']) await push(name, name).then(() => tuner.file(name));
  await push('sport-1', 'corrected');
  await lab.notified(serviceId, 'file-successfully-sent', 4);
  await air.close();
  const [second, first] = [...air.fdtInstanceIds].reverse().slice(1);
  expect(tuner.fdts.map((fdt) => fdt.includes('<Group>sport</Group>'))).toEqual([false, true, true, true]);
  const service = `serviceId=${(await lab.xmb.getService(serviceId))['service-id']}`;
  const located = async (url: string) =>
    filesIn(await ask(url)).map(({ headers, body }) => [headers['content-location'], md5(body)]);
  const digest = (text: string) => md5(Buffer.from(text));
  for (const server of [uri, `${lab.file.unicast}/repair`]) {
    expect(await located(`${server}?${service}&fdtGroupId=sport`)).toEqual([
      [`${BASE}sport-1`, digest('corrected')],
      [`${BASE}sport-2`, digest('sport-2')],
    ]);
    expect(await located(`${server}?${service}&fdtInstanceId=${first}`)).toEqual([
      [`${BASE}sport-1`, digest('sport-1')],
    ]);
    expect(await located(`${server}?${service}&fdtInstanceId=${second}`)).toEqual([
      [`${BASE}sport-2`, digest('sport-2')],
    ]);
  }
});

it('sends a file again under its TOI when enough receivers ask, and refers them to the session', async () => {
  const repair = { 'broadcast-after': 2 };
  const { get, uri, toi, view, serviceId, symbolSize, tuner } = await onAir({ repair }, 'a.bin', randomBytes(100_000));
  await lab.notified(serviceId, 'file-successfully-sent');
  const air = await recordPayloads(view['x-bmsc'].bearer);
  const lastSource = Math.ceil(100_000 / symbolSize) - 1;
  const roundsOnAir = () => air.of(Number(toi)).filter((packet) => packet.readUInt32BE() === 0).length;
  await eventually(async () => (await ask(`${uri}/session.sdp`)).status === 200);
  const sdp = await ask(`${uri}/session.sdp`);
  expect(sdp.text).toContain(`a=flute-tsi:${view['x-bmsc'].bearer.tsi}`);
  expect((await get(`&SBN=0;ESI=${lastSource}`)).status).toBe(200);
  for (const round of [1, 2, 3]) {
    expect(await get('&SBN=0;ESI=0')).toMatchObject({
      status: 302,
      headers: { location: `${uri}/session.sdp`, 'content-type': 'application/sdp' },
      text: sdp.text,
    });
    await eventually(async () => (await get('&SBN=0;ESI=0')).status === 200);
    expect(roundsOnAir()).toBe(round);
  }
  for (let asked = 0; asked < 3; asked++) expect((await get('&SBN=0;ESI=0')).status).toBe(200);
  await air.close();
  expect(new Set(tuner.fdts.map((fdt) => /<File .*/.exec(fdt)![0])).size).toBe(1);
  const told = await lab.notified(serviceId, 'file-successfully-sent');
  expect(told).toHaveLength(1);
  const { text } = await ask(`${lab.file.unicast}/announcement`);
  expect(text).toContain(`<bmFileRepair sessionDescriptionURI="${uri}/session.sdp"`);
});

it('gives the latest version, or the one that Content-MD5 or the TOI picks', async () => {
  const { push, tuner, content: old, toi, uri, location: fileUri, whole } = await onAir();
  const fresh = randomBytes(5000);
  await push('a.bin', fresh);
  await tuner.file('a.bin', 2);
  await eventually(async () => (await whole()).equals(fresh));
  for (const version of [{ contentMd5: md5(old) }, { toi: Number(toi) }]) {
    expect(md5(await askFile(repairUrl(uri, { fileUri, ...version, blocks: [] })))).toBe(md5(old));
  }
});

it('keeps apart two providers that use one Content-Location', async () => {
  const ours = await onAir();
  const { xmb } = await enrol(lab);
  const service = await xmb.createService({});
  const properties = {
    'session-start': nowSeconds(),
    'files-session': { 'ingest-mode': 'Push', 'display-base-url': BASE },
  };
  const session: any = await xmb.createSession(service.id!, properties as any);
  const theirs = randomBytes(5000);
  await xmb.push(session, 'a.bin', theirs);
  const theirUrl = `${session['x-bmsc'].repair['service-uris'][0]}?fileURI=${ours.location}`;
  await eventually(async () => (await askFile(theirUrl)).equals(theirs));

  const plain = `${lab.file.unicast}/repair?fileURI=${ours.location}`;
  expect(md5(await ours.whole())).toBe(md5(ours.content));
  expect((await ask(`${theirUrl}&Content-MD5=${md5(ours.content)}`)).text).toMatch(/^0002/);
  expect(await ask(`${plain}&SBN=0`)).toMatchObject({ status: 409, text: expect.stringContaining('serviceURI') });
  expect(md5(await askFile(`${plain}&Content-MD5=${md5(ours.content)}`))).toBe(md5(ours.content));
  await xmb.deleteService(service.id!);
  expect(md5(await askFile(plain))).toBe(md5(ours.content));
});

it('has nothing that is not broadcast yet, or whose session has no repair', async () => {
  const waiting = await lab.pushSession({ 'session-start': nowSeconds() + 600 });
  await waiting.push('a.bin', 'embargoed');
  const without = await lab.pushSession({ 'x-bmsc': { repair: { enabled: false } } });
  await without.push('a.bin', 'broadcast only');
  await lab.notified(without.serviceId, 'file-successfully-sent');
  for (const { view } of [waiting, without]) {
    expect((await ask(`${lab.file.unicast}/repair?fileURI=${view['files-session']['push-url']}a.bin`)).text).toMatch(
      /^0001/,
    );
  }
});

it('keeps a replaced version in the spool for its window, and then refuses it cleanly', async () => {
  const [kept, brief] = await Promise.all([onAir(), onAir({ repair: { window: 1 } })]);
  await kept.push('a.bin', 'new');
  await brief.push('a.bin', 'new');
  await eventually(() => !existsSync(spooled(brief.content)), 90_000);
  expect((await brief.get(`&Content-MD5=${md5(brief.content)}&SBN=0;ESI=1`)).text).toMatch(
    /^0001 .* window has closed/,
  );
  const rest = `&Content-MD5=${md5(kept.content)}&SBN=0;ESI=1`;
  expect((await kept.get(rest)).status).toBe(200);
  // What a request meets when the sweeper runs between its look-up and its read.
  rmSync(spooled(kept.content));
  expect(await kept.get(rest)).toMatchObject({ status: 400, text: expect.stringMatching(/^0001/) });
});

it('announces the procedure, and each change of it', async () => {
  const sach = await tuneToSach(lab);
  const service = await lab.service();
  const session = await lab.pushSession({}, { serviceId: service.id });
  const announced = (fileRepair: unknown) =>
    sach.service(service, ({ sessions }) => expect(sessions[0].procedures?.fileRepair).toEqual(fileRepair));
  const serviceUris = [`${lab.file.unicast}/repair/${session.id}`];
  await announced({ serviceUris, offsetSeconds: 1, randomPeriodSeconds: 10 });
  const view = await session.update({ 'x-bmsc': { repair: { offset: 5, period: 4000 } } });
  expect(view['x-bmsc'].repair.window).toBeGreaterThan(4005);
  await announced({ serviceUris, offsetSeconds: 5, randomPeriodSeconds: 4000 });
  await session.update({ 'x-bmsc': { repair: { enabled: false } } });
  await announced(undefined);
});

it('claims no profile for a service with file groups or repair by broadcast', async () => {
  const sach = await tuneToSach(lab);
  for (const [repair, claimed] of [
    [{}, [23]],
    [{ groups: [{ id: 'all', prefix: '' }] }, []],
    [{ 'broadcast-after': 5 }, []],
  ] as const) {
    const service = await lab.service();
    await lab.pushSession({ 'x-bmsc': { repair } } as object, { serviceId: service.id });
    await sach.service(service, ({ requiredCapabilities }) => expect(requiredCapabilities).toEqual(claimed));
  }
  await expect(
    lab.session({ 'session-type': 'Application', 'x-bmsc': { repair: { 'broadcast-after': 5 } } }),
  ).rejects.toThrow(/broadcast-after.*Files sessions/);
});
