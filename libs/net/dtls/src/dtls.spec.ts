import { createHash, X509Certificate } from 'node:crypto';
import { rmSync, mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { issueCertificate } from '@bmsc/runtime';
import { eventually } from '../../../../test/support/eventually';
import { Association, DtlsContext, DtlsServer, type Peer } from '.';
import { bindOpenSsl } from './openssl';
import { MAX_HANDSHAKES, MAX_PEERS } from './server';

const dataDir = mkdtempSync(join(tmpdir(), 'bmsc-dtls-'));
const srtpProfiles = ['SRTP_AES128_CM_SHA1_80' as const];
let contexts: Record<'server' | 'client' | 'stranger' | 'doubter', DtlsContext>;
let identity: { cert: string; key: string };
let welcome: string;

beforeAll(async () => {
  const issue = (commonName: string, usage: 'server' | 'client') =>
    issueCertificate({ dataDir }, { commonName, usage });
  identity = await issue('server', 'server');
  const authority = new X509Certificate(readFileSync(join(dataDir, 'tls', 'ca.pem')));
  const client = async (name: string, trust: string[]) =>
    DtlsContext.create({
      identity: await issue(name, 'client'),
      trust,
      srtpProfiles,
      refusal: (_, isTrusted) => (isTrusted ? undefined : 'untrusted'),
    });
  contexts = {
    server: await DtlsContext.create({
      identity,
      srtpProfiles,
      refusal: ({ subject }) => (subject.includes(welcome) ? undefined : 'unknown'),
    }),
    client: await client('friend', [String(authority)]),
    stranger: await client('stranger', [String(authority)]),
    doubter: await client('friend', []),
  };
});
beforeEach(() => void (welcome = 'friend'));
afterAll(() => rmSync(dataDir, { recursive: true }));

/** A server and its clients on a network of arrays. `passes` may lose datagrams. */
function network(passes: (datagram: Buffer, toServer: boolean) => boolean = () => true) {
  const wire: (() => void)[] = [];
  const clients = new Map<number, Association>();
  const seen = { data: [] as string[], failures: [] as string[], ends: [] as unknown[], opened: [] as Association[] };
  const server = new DtlsServer(contexts.server, {
    send: (datagram, { port }) => passes(datagram, false) && wire.push(() => clients.get(port)?.receive(datagram)),
    onOpen: (association) => seen.opened.push(association),
    onData: (payload, { port }) => seen.data.push(`${port} ${payload}`),
    onFailure: (reason) => seen.failures.push(reason),
  });
  const run = () => {
    while (wire.length) wire.shift()!();
  };
  const connect = (port: number, context = contexts.client) => {
    const peer: Peer = { address: '127.0.0.1', port };
    const client = new Association(context, {
      send: (datagram) => passes(datagram, true) && wire.push(() => server.receive(datagram, peer)),
      onEnd: (failure) => seen.ends.push(failure),
    });
    clients.set(port, client);
    client.connect();
    run();
    return Object.assign(client, { say: (text: string) => (client.send(Buffer.from(text)), run()) });
  };
  return { server, connect, run, ...seen };
}

it('carries the records of several peers, and gives both sides the same SRTP keys', () => {
  const sizes: number[] = [];
  const { connect, data, opened } = network((datagram) => sizes.push(datagram.length) > 0);
  const [one, two] = [connect(1), connect(2)];
  one.say('a');
  two.say('b');
  one.say('c');
  expect(data).toEqual(['1 a', '2 b', '1 c']);
  expect(one.srtpKeys()).toEqual(opened[0].srtpKeys());
  expect(one.srtpKeys()!.client.key).not.toEqual(two.srtpKeys()!.client.key);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(1200);
});

it('lets either side refuse the certificate of the other', () => {
  const { connect, server, failures, ends } = network();
  expect([connect(1, contexts.stranger).state, connect(2, contexts.doubter).state]).toEqual(['closed', 'closed']);
  expect(failures).toEqual(['unknown', expect.stringContaining('bad certificate')]);
  expect(ends).toEqual([expect.stringContaining('bad certificate'), 'untrusted']);
  expect(server.counts).toEqual({ handshakes: 0, peers: 0 });
});

it('ends with a peer whose certificate is no longer accepted', () => {
  const { connect, server, run } = network();
  const client = connect(1);
  welcome = 'nobody';
  server.tick();
  run();
  expect([client.state, server.counts.peers]).toEqual(['closed', 0]);
});

it('keeps nothing before the cookie, which holds for one address only', () => {
  const hellos: Buffer[] = [];
  const answers: Buffer[] = [];
  const { connect, server } = network((datagram, toServer) =>
    toServer ? hellos.push(datagram) === 1 : answers.push(datagram) > 0,
  );
  connect(1);
  server.receive(hellos[1], { address: '127.0.0.1', port: 2 });
  expect(server.counts.handshakes).toBe(0);
  expect(answers.map((answer) => [answer[13], answer.length < hellos[0].length])).toEqual([
    [3, true],
    [3, true],
  ]);
  server.receive(hellos[1], { address: '127.0.0.1', port: 1 });
  expect(server.counts.handshakes).toBe(1);
});

it.each([
  ["the server's certificate", false, 2, 'server'],
  ["the server's Finished", false, 3, 'client'],
] as const)('repeats a flight when %s is lost', async (_, direction, nth, ticking) => {
  let flight = 0;
  let last = true;
  let losing = true;
  const { connect, server, run } = network((_, toServer) => {
    if (toServer !== last && toServer === direction) flight++;
    last = toServer;
    return !(losing && toServer === direction && flight === nth);
  });
  const client = connect(1);
  expect(client.state).toBe('handshake');
  losing = false;
  await eventually(() => ((ticking === 'server' ? server : client).tick(), run(), client.state === 'open'));
});

it("is not disturbed by stray, damaged or repeated datagrams from a peer's own address", () => {
  const sent: Buffer[] = [];
  const { connect, server, data } = network((datagram, toServer) => !toServer || sent.push(datagram) > 0);
  const client = connect(1);
  client.say('before');
  const peer = { address: '127.0.0.1', port: 1 };
  for (let n = 0; n < 1000; n++) {
    const noise = createHash('shake128', { outputLength: n % 300 })
      .update(`${n}`)
      .digest();
    const copy = Buffer.from(sent[n % sent.length]);
    if (n % 5) copy[(n * 7) % copy.length] ^= 1 << (n % 8);
    const header = Buffer.from([20 + (n % 4), 0xfe, 0xfd, 0, n % 3, 0, 0, 0, 0, 9, n, noise.length >> 8, noise.length]);
    for (const datagram of [noise, copy, copy.subarray(0, n % 60), Buffer.concat([header, noise])])
      server.receive(datagram, peer);
  }
  client.say('after');
  expect(data).toEqual(['1 before', '1 after']);
});

it('takes a peer that starts anew from the same port', () => {
  const { connect, server, data } = network();
  connect(1).say('old');
  connect(1).say('new');
  expect([data, server.counts.peers]).toEqual([['1 old', '1 new'], 1]);
});

it('bounds its peers and handshakes, and keeps the peer that sends', () => {
  let hellosOnly = false;
  const { connect, server } = network((datagram, toServer) => !hellosOnly || !toServer || datagram[13] === 1);
  const busy = connect(1);
  for (let port = 2; port < MAX_PEERS + 5; port++) {
    connect(port);
    busy.say('x');
  }
  hellosOnly = true;
  for (let port = 100; port < MAX_HANDSHAKES + 105; port++) connect(port);
  expect([server.counts, busy.state]).toEqual([{ handshakes: MAX_HANDSHAKES, peers: MAX_PEERS }, 'open']);
});

it('names the cause when it cannot work', async () => {
  const refusal = () => undefined;
  await expect(DtlsContext.create({ identity: { ...identity, key: 'x' }, refusal })).rejects.toThrow(
    'cannot use its key',
  );
  const lacking = {
    load: () => ({
      func: () => {
        throw new Error('Cannot find function');
      },
    }),
  };
  expect(() => bindOpenSsl(lacking as any)).toThrow('this build does not export BIO_ADDR_new');
});
