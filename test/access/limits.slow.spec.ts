// Goes past each limit of a BM-SC whose memory is capped, while another provider goes on working.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:https';
import { connect, type Socket } from 'node:net';
import { PassThrough } from 'node:stream';
import { finished } from 'node:stream/promises';
import { connect as connectTls } from 'node:tls';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import type { Answer } from '@bmsc/xmb-client';
import { connectToDatabase } from '../support/database';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { useOrigin } from '../support/origin';
import { addUser, clientOf, controlUrl, enrol } from '../support/providers';

const MIB = 2 ** 20;
const [CONNECTIONS, AT_ONCE, PER_SECOND, FAILURES] = [100, 40, 20, 20];
const MAX_RESIDENT_BYTES = 768 * MIB;

const lab = useLab({
  NODE_OPTIONS: '--max-old-space-size=256',
  BMSC_MAX_CONNECTIONS: `${CONNECTIONS}`,
  BMSC_PROVIDER_REQUESTS_AT_ONCE: `${AT_ONCE}`,
  BMSC_PROVIDER_REQUESTS_PER_SECOND: `${PER_SECOND}`,
  BMSC_FAILED_SIGN_INS_PER_MINUTE: `${FAILURES}`,
  BMSC_MAX_FILE_BYTES: `${32 * MIB}`,
});
const origin = useOrigin();

/** A gibibyte of zeros in a megabyte: gzip members may follow each other. */
const BOMB = Buffer.concat(Array(1024).fill(gzipSync(Buffer.alloc(MIB))));
const GZIP = { 'Content-Encoding': 'gzip' };

const times = <Item>(count: number, make: (index: number) => Item) => Array.from({ length: count }, (_, i) => make(i));
const told = ({ status, body }: Answer<any>) => `${status} ${body.detail}`;
const statuses = async (answers: Promise<Answer>[]) => (await Promise.all(answers)).map(({ status }) => status).sort();

/** A provider with a service, and a push folder whose session has not started. */
async function provider() {
  const enrolled = await enrol(lab);
  const { id } = await enrolled.xmb.createService();
  const staged = { 'session-start': nowSeconds() + 3600, 'files-session': { 'ingest-mode': 'Push' } } as const;
  const session: any = await enrolled.xmb.createSession(id, staged);
  return { ...enrolled, id, pushUrl: session['files-session']['push-url'] as string };
}
type Provider = Awaited<ReturnType<typeof provider>>;

/** Uploads that send `first`, and then nothing until they are told to finish. */
function slowUploads({ xmb, pushUrl }: Provider, count: number, first = Buffer.from('a'), headers = {}) {
  const bodies = times(count, () => new PassThrough());
  bodies.forEach((body) => body.write(first));
  const answers = bodies.map((body, index) => xmb.request('PUT', `${pushUrl}slow-${index}`, body, headers));
  return { answers, finish: () => (bodies.forEach((body) => body.end()), statuses(answers)) };
}

/** It makes a provider, gets a first token, creates a session and pushes, so nothing is known or connected before. */
async function expectAnotherServed() {
  const { xmb, pushUrl } = await provider();
  expect((await xmb.request('PUT', `${pushUrl}a.txt`, Buffer.from('a'))).status).toBe(201);
}

afterEach(() => {
  if (process.platform !== 'linux') return;
  const status = readFileSync(`/proc/${lab.process.child.pid}/status`, 'utf8');
  expect(Number(/VmHWM:\s*(\d+) kB/.exec(status)![1]) * 1024).toBeLessThan(MAX_RESIDENT_BYTES);
});

describe('a JSON body', () => {
  let sender: Provider;
  beforeAll(async () => void (sender = await provider()));

  const list = (entries: unknown[]) => JSON.stringify({ 'files-session': { 'file-list': entries } });
  const file = (index: number) => ({ 'file-url': `http://a.example/${index}` });
  it.each<[string, () => string, RegExp]>([
    ['that is too large', () => ' '.repeat(16 * MIB + 1), /^413 .* limit of 16777216 bytes/],
    ['with too long a list', () => list(times(10_001, file)), /^400 .*file-list: must have at most 10000 entries/],
    ['with a huge list of wrong entries', () => list(times(240_000, () => 0)), /^400 .*at most 10000 entries/],
    ['that nests millions deep', () => '['.repeat(8 * MIB) + ']'.repeat(8 * MIB), /^400 .* deeper than 32 levels/],
    ['with millions of values', () => `[${'{},'.repeat(5 * MIB)}{}]`, /^413 .* more than 250000 values/],
    [
      'with countless unknown names',
      () => `{${times(400_000, (i) => `"k${i}":0`)}}`,
      /^400 .* more than 1000 different property names/,
    ],
  ])('%s is refused', async (_, text, refusal) => {
    const answer = await sender.xmb.request('POST', `/services/${sender.id}/sessions`, Buffer.from(text()));
    expect(told(answer)).toMatch(refusal);
  });

  it('that inflates is cut off, however many come at once', async () => {
    const flood = Promise.all(times(AT_ONCE, () => sender.xmb.request('POST', '/services', BOMB, GZIP)));
    await expectAnotherServed();
    for (const answer of await flood) expect(told(answer)).toMatch(/^413 .* 16777216 bytes|^429 .* 67108864 bytes/);
    expect(told(await sender.xmb.request('POST', '/services', BOMB, GZIP))).toMatch(/^413 /);
  });
});

it('refuses a pushed file that is too large, as it is or once inflated, and XML that is too deep or large', async () => {
  const { xmb, pushUrl } = await provider();
  const tooLarge = /^413 .* 33554432 bytes \(max-file-bytes\)/;
  expect(told(await xmb.request('PUT', `${pushUrl}a`, Buffer.alloc(32 * MIB + 1)))).toMatch(tooLarge);
  expect(told(await xmb.request('PUT', `${pushUrl}a`, BOMB, GZIP))).toMatch(tooLarge);
  const deep = Buffer.from('<a>'.repeat(5000) + '</a>'.repeat(5000));
  expect(told(await xmb.request('PROPFIND', pushUrl, deep))).toMatch(/^400 .* more than 32 elements deep/);
  expect(told(await xmb.request('PROPFIND', pushUrl, BOMB, GZIP))).toMatch(/^413 .* 65536 bytes/);
  expect((await xmb.request('GET', pushUrl)).body).toBe('');
});

it('counts the windows of Brotli uploads that stall', async () => {
  const params = { [constants.BROTLI_PARAM_LGWIN]: 24, [constants.BROTLI_PARAM_QUALITY]: 2 };
  const coded = brotliCompressSync(Buffer.alloc(20 * MIB), { params });
  const uploads = slowUploads(await provider(), 5, coded, { 'Content-Encoding': 'br' });
  expect(told(await Promise.race(uploads.answers))).toMatch(/^429 .* 67108864 bytes of memory/);
  expect(await uploads.finish()).toEqual([201, 201, 201, expect.any(Number), 429]);
});

it('fails a pulled file and manifests that inflate', async () => {
  const url = origin.serve('/bomb', (_, response) => response.writeHead(200, GZIP).end(BOMB));
  const cases = [
    [await lab.pullSession([url]), /33554432 bytes \(max-file-bytes\)/],
    [await lab.session({ 'files-session': { 'file-delivery-manifest-url': url } }), /limit of 16777216 bytes/],
  ] as const;
  for (const [{ serviceId }, reason] of cases) {
    expect((await lab.notified(serviceId, 'file-fetch-error'))[0].reason).toMatch(reason);
  }
  const mpd = origin.serve('/live.mpd', (_, response) => response.writeHead(200, GZIP).end(BOMB));
  const live = await lab.session({
    'application-session': { 'ingest-mode': 'Pull', 'application-entry-point-url': mpd },
  });
  await eventually(async () => expect((await live.get())['x-bmsc'].problems.join()).toContain('4194304 bytes'));
});

it('refuses a report that inflates or nests, and headers that are too long', async () => {
  const { id } = await lab.service({
    'consumption-reporting-configuration': { 'reporting-interval': 60 },
  });
  const post = (body: Buffer, headers = {}) =>
    clientOf(lab).request('POST', `${lab.file.unicast}/reports/consumption/${id}`, body, headers);
  expect(told(await post(BOMB, GZIP))).toMatch(/^413 .* 262144 bytes/);
  expect(told(await post(Buffer.from('<a>'.repeat(50_000))))).toMatch(/^400 .* more than 32 elements deep/);
  expect((await post(Buffer.alloc(0), { 'X-Long': 'a'.repeat(17_000) })).status).toBe(431);
});

describe('one provider', () => {
  it('is held to its rate, with all its users and at the token route too', async () => {
    const { xmb, name } = await provider();
    const colleague = await addUser(lab, name);
    const grant = { grant_type: 'client_credentials', ...colleague.secrets };
    const firstRefusal = async (ask: () => Promise<Answer>) => {
      for (;;) {
        const refused = (await Promise.all(times(AT_ONCE / 2, ask))).find(({ status }) => status !== 200);
        if (refused) return refused;
      }
    };
    for (const ask of [
      () => xmb.request('GET', '/services'),
      () => colleague.xmb.request('GET', '/services'),
      () => clientOf(lab).request('POST', controlUrl(lab, '/oauth2/token'), grant),
    ]) {
      const refused = await firstRefusal(ask);
      expect(told(refused)).toMatch(/^429 .* 20 requests a second \(provider-requests-per-second\)/);
      expect(refused.headers['retry-after']).toBe('1');
    }
    await expectAnotherServed();
    await eventually(async () => expect(await xmb.services()).toHaveLength(1));
  });

  it('holds only so many slow uploads, and can still use the control port', async () => {
    const holder = await provider();
    const uploads = slowUploads(holder, AT_ONCE + 1);
    const refused = await Promise.race(uploads.answers);
    expect(told(refused)).toMatch(/^429 You have 40 requests in progress.* \(provider-requests-at-once\)/);
    expect(refused.headers['retry-after']).toBe('1');
    await expectAnotherServed();
    expect(await holder.xmb.services()).toHaveLength(1);
    expect(await uploads.finish()).toEqual([...times(AT_ONCE, () => 201), 429]);
  });

  it('gets its places back from uploads that were sent ahead and broken off', async () => {
    const holder = await provider();
    const { port, pathname } = new URL(holder.pushUrl);
    const socket = connectTls({ host: '127.0.0.1', port: Number(port), ca: readFileSync(lab.file.ca) });
    const head = `HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ${holder.token}\r\nContent-Length: 1\r\n\r\n`;
    await once(socket.end(times(30, (i) => `PUT ${pathname}${i} ${head}${i < 29 ? 'a' : ''}`).join('')), 'finish');
    await once(socket.resume(), 'close');
    await eventually(async () => expect((await holder.xmb.request('HEAD', `${holder.pushUrl}28`)).status).toBe(200));
    const uploads = slowUploads(holder, AT_ONCE + 1);
    await Promise.race(uploads.answers);
    expect(await uploads.finish()).toEqual([...times(AT_ONCE, () => 201), 429]);
  });

  it('cannot ask for a huge answer, or leave many large ones unread', async () => {
    const { xmb, pushUrl, token } = await provider();
    const push500 = (top: number) => xmb.call('PUT', `${pushUrl}${top}${'/a'.repeat(499)}`, Buffer.from('a'));
    const names = times(100, (index) => `<${`p${index}`.padEnd(64, 'x')}/>`).join('');
    const propfind = Buffer.from(`<propfind xmlns="DAV:"><prop>${names}</prop></propfind>`);
    for (const top of [0, 1, 2]) await push500(top);
    const options = { method: 'PROPFIND', ca: readFileSync(lab.file.ca), auth: `any:${token}` };
    const unread = [];
    for (let count = 0; count < 9; count++) {
      const sent = request(pushUrl, options).end(propfind);
      unread.push(
        await once(sent, 'response').then(
          ([answer]) => answer,
          () => undefined,
        ),
      );
    }
    await expectAnotherServed();
    const whole = await Promise.all(
      unread.map(
        (answer) =>
          !!answer &&
          finished(answer.resume()).then(
            () => true,
            () => false,
          ),
      ),
    );
    expect([whole[0], whole.at(-1)]).toEqual([true, false]);
    expect((await xmb.request('PROPFIND', pushUrl, propfind)).status).toBe(207);
    for (const top of [3, 4, 5]) await push500(top);
    expect(told(await xmb.request('PROPFIND', pushUrl, propfind))).toMatch(/^403 .* more than 250000 properties/);
  });

  it('is refused while its own requests still wait for the database', async () => {
    const { xmb, id } = await provider();
    const database = await connectToDatabase(lab);
    await database.query(`BEGIN; SELECT FROM services WHERE id = ${id} FOR UPDATE`);
    const update = () => xmb.request('PATCH', `/services/${id}`, {});
    const updates = times(6, update);
    try {
      await eventually(async () => (await database.query('SELECT FROM pg_locks WHERE NOT granted')).rowCount === 6);
      updates.push(...times(AT_ONCE - 5, update));
      expect(told(await Promise.race(updates))).toMatch(/^429 .*provider-requests-at-once/);
    } finally {
      await database.end();
    }
    expect(await statuses(updates)).toEqual([...times(AT_ONCE, () => 200), 429]);
  });

  it("cannot fill the pool of database connections, or stand in another's line of uploads", async () => {
    const [{ xmb, id }, other] = [await provider(), await provider()];
    const database = await connectToDatabase(lab);
    await database.query(`BEGIN; SELECT FROM services WHERE id = ${id} FOR UPDATE`);
    const updates = times(AT_ONCE - 1, () => xmb.request('PATCH', `/services/${id}`, {}));
    const blocked = async () => (await database.query('SELECT FROM pg_locks WHERE NOT granted')).rowCount;
    let intrusion!: Promise<Answer>;
    try {
      await eventually(async () => expect(await blocked()).toBe(6));
      intrusion = xmb.request('PUT', `${other.pushUrl}a`, Buffer.from('a'));
      await expectAnotherServed();
      await other.xmb.call('PUT', `${other.pushUrl}b`, Buffer.from('b'));
      expect(await blocked()).toBe(6);
    } finally {
      await database.end();
    }
    expect(await statuses(updates)).toEqual(times(AT_ONCE - 1, () => 200));
    expect((await intrusion).status).toBe(404);
  });
});

describe('a full port', () => {
  const sockets: Socket[] = [];
  afterEach(() => sockets.splice(0).forEach((socket) => socket.destroy()));

  async function open(url: string, bytes?: string) {
    const { port, protocol } = new URL(url);
    const to = { host: '127.0.0.1', port: Number(port), ca: readFileSync(lab.file.ca) };
    const secure = bytes !== undefined && protocol === 'https:';
    const socket = secure ? connectTls(to) : connect(to);
    sockets.push(socket.on('error', () => undefined).resume());
    await once(socket, secure ? 'secureConnect' : 'connect');
    if (bytes) socket.write(bytes);
  }
  const expectBounded = () =>
    eventually(() => expect(sockets.filter(({ closed }) => !closed).length).toBeLessThanOrEqual(CONNECTIONS));

  it.each([
    ['are silent', undefined],
    ['trickle their headers', 'GET /healthz HTTP/1.1\r\nHo'],
    ['trickle a body', 'POST /oauth2/token HTTP/1.1\r\nHost: a\r\nContent-Length: 100\r\n\r\na'],
  ])('closes connections that %s, and serves a newcomer', async (_, bytes) => {
    for (let count = 0; count < 2 * CONNECTIONS; count++) await open(lab.file.xmb, bytes);
    await expectBounded();
    const fresh = request(controlUrl(lab, '/readyz'), { agent: false, ca: readFileSync(lab.file.ca) }).end();
    expect((await once(fresh, 'response'))[0].resume().statusCode).toBe(200);
    await expectAnotherServed();
  });

  it('does so for receivers too', async () => {
    for (let count = 0; count < 2 * CONNECTIONS; count++) await open(lab.file.unicast);
    await expectBounded();
    expect((await fetch(`${lab.file.unicast}/readyz`)).status).toBe(200);
  });

  it('never closes an upload, and says when uploads have all its connections', async () => {
    const holders = [await provider(), await provider(), await provider()];
    const held = [];
    for (const [index, count] of [AT_ONCE + 1, AT_ONCE + 1, CONNECTIONS - 2 * AT_ONCE + 1].entries()) {
      const uploads = slowUploads(holders[index], count);
      held.push({ ...uploads, refusal: told(await Promise.race(uploads.answers)) });
    }
    expect(held[2].refusal).toBe('503 All 100 connections of this port are in use (max-connections).');
    for (let count = 0; count < CONNECTIONS; count++) await open(holders[0].pushUrl);
    const answers = (await Promise.all(held.map(({ finish }) => finish()))).flat();
    expect(answers.filter((status) => status === 201)).toHaveLength(CONNECTIONS);
  });
});

it('answers 429 to failed sign-ins of every kind, and lets valid credentials in from the same address', async () => {
  const { secrets, xmb } = await provider();
  const post = (path: string, body: object) => clientOf(lab).request('POST', controlUrl(lab, path), body);
  const cookie = { Cookie: `bmsc-console-${new URL(lab.file.xmb).port}=wrong` };
  const guesses = [
    (index: number) => clientOf(lab, { token: `wrong-${index}` }).request('GET', '/services'),
    () => post('/oauth2/token', { grant_type: 'client_credentials', ...secrets, client_secret: 'wrong' }),
    () => post('/console/api/sign-in', { secret: 'wrong' }),
    () => clientOf(lab).request('GET', '/services', undefined, cookie),
  ];
  expect(await statuses(times(FAILURES, guesses[0]))).toEqual(times(FAILURES, () => 401));
  for (const guess of guesses) {
    const refused = (await Promise.all(times(FAILURES, guess))).find(({ status }) => status !== 401)!;
    expect(told(refused)).toMatch(/^429 .* 20 times a minute \(failed-sign-ins-per-minute\)/);
    expect(Number(refused.headers['retry-after'])).toBeGreaterThan(0);
  }
  let guessing = true;
  const guessers = times(10, async (index) => {
    while (guessing) await guesses[0](index);
  });
  try {
    expect(await xmb.services()).toHaveLength(1);
    await expectAnotherServed();
    expect((await post('/console/api/sign-in', { secret: lab.file.operatorToken })).status).toBe(200);
  } finally {
    guessing = false;
    await Promise.all(guessers);
  }
});
