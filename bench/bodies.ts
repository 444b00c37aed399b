// What the costliest JSON bodies within the limits take of the server's processor, on each kind of route.
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { Problem, readManifest } from '@bmsc/model';
import { connectToLab, type Connection } from '@bmsc/xmb-client';
import { cpuSeconds } from './cpu-time';
import { startBenchLab, type BenchLab } from './lab';
import { runSeconds } from './process-tree';
import type { Measure } from './report';
import { percentile } from './statistics';

const TARGET_SECONDS = 0.5;
const RUNS = 3;
const FILES = 10_000;
/** Just below the limits on a body. */
const BYTES = 16_700_000;
const VALUES = 249_000;
/** So that no file is fetched meanwhile. */
const LATER = '2040-01-01T00:00:00Z';

type Route = 'service' | 'session' | 'distribution' | 'distribution patch' | 'area' | 'provider' | 'token';
type Case = [name: string, route: Route, body: () => object, headers?: Record<string, string>];

const many = <Item>(count: number, item: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => item(index));
const members = (count: number, name: (index: number) => string, value: unknown = 0): object =>
  Object.fromEntries(many(count, (index) => [name(index), value]));
const filling = (piece: string, bytes = BYTES): string =>
  piece.repeat(Math.floor(bytes / (Buffer.byteLength(JSON.stringify(piece)) - 2)));
const text = (json: string): Buffer => Buffer.from(json);

/** Each order is another class of objects to the engine, which keeps those that it has met. So no run repeats one. */
function shuffled(object: object): object {
  const ranked = Object.entries(object).map((entry) => ({ entry, rank: Math.random() }));
  return Object.fromEntries(ranked.sort((a, b) => a.rank - b.rank).map(({ entry }) => entry));
}

const urlOf = (index: number, rest = 'a'.repeat(200)): string => `http://127.0.0.1:9/${index}/${rest}`;
const plainEntry = (index: number, rest?: string): object => ({
  'file-url': urlOf(index, rest),
  'file-earliest-fetch-time': LATER,
});
const fullEntry = (index: number): object => ({
  ...plainEntry(index),
  'file-display-url': urlOf(index, 'b'.repeat(200)),
  'file-latest-fetch-time': LATER,
  'target-reception-completion-time': LATER,
  'file-size': 1000,
  'keep-update-interval': 60,
  'periodic-update-interval': 60,
  'unicast-availability': true,
  'byte-range': true,
  'e-tag': `"${index}"`,
  'file-repeatition-duration': 2,
});
const vendorEntry = (at: number): object => ({
  ...members(4, (index) => `vendor${index}`),
  ...fullEntry(at),
  ...shuffled(members(8, (index) => `other${index}`)),
});
const listOf = (entry: (index: number) => unknown, count = FILES): object => ({
  'session-start': LATER,
  'files-session': { 'file-list': many(count, entry) },
});
/** The last entry repeats the first, which shows only when all have been read. */
const withTwin = (entry: (index: number) => unknown, count = FILES): object =>
  listOf((index) => entry(index % (count - 1)), count);
const userPlane = (sdp: string): object => ({
  'transport-mode-session': { 'userplane-session-description-parameters': { 'user-plane-parameters': sdp } },
});
const trackingAreas = (): object[] => many(256, () => ({ tac: '0001', cells: many(256, () => '00000000a') }));
const permuted = (): object[] => many(410, () => shuffled(members(120, (index) => `k${index}`)));

const DISTRIBUTION = {
  distSessionId: 'bench',
  distSessionState: 'INACTIVE',
  mbUpfTunAddr: { ipv4Addr: '127.0.0.1', portNumber: 9 },
  mbr: '1 Mbps',
  objDistributionData: { objDistributionOperatingMode: 'SINGLE', objAcquisitionMethod: 'PUSH' },
};
const pulling = (id: (index: number) => string, objIngestBaseUrl = 'http://127.0.0.1:9/'): object => ({
  distSession: {
    ...DISTRIBUTION,
    objDistributionData: {
      objDistributionOperatingMode: 'SINGLE',
      objAcquisitionMethod: 'PULL',
      objIngestBaseUrl,
      objDistributionBaseUrl: 'http://air.example/',
      objAcquisitionIdsPull: many(FILES, (index) => id(index % (FILES - 1))),
    },
  },
});

/** A gzip member of blocks that each declare their codes and hold nothing (RFC 1951 3.2.7). */
function emptyBlocks(bytes = BYTES): Buffer {
  const empty = gzipSync('');
  const fourBlocks = Buffer.from(
    '04c081000000000090ff6b100007020000000040feaf41001c080000000000f9bf060170200000000000e4ff1a',
    'hex',
  );
  return Buffer.concat([empty.subarray(0, 10), Buffer.alloc(bytes, fourBlocks), empty.subarray(10)]);
}

const STRICT = { Prefer: 'handling=strict' };
const HAN = many(500, (index) => String.fromCodePoint(0x4e00 + index * 37)).join('');
/** Neighbours take the least room in Punycode, so these are the most different letters that a host can hold. */
const LONGEST_HAN = many(59, (index) => String.fromCodePoint(0x4e00 + index)).join('');
const onHost =
  (host: string) =>
  (index: number): object => ({
    'file-url': `http://${host}/${index}`,
    'file-display-url': `http://${host}/${index}`,
  });
const PUNYCODE = new URL(`http://${LONGEST_HAN}`).host;

const REFUSED: Case[] = [
  ['490,000 unknown names', 'service', () => members(490_000, (index) => `unknown-property-name-${index}`)],
  ['Unknown names, spread over a list', 'session', () => listOf((at) => members(23, (index) => `k${at}-${index}`))],
  ['The same names in ever new orders', 'session', () => ({ 'files-session': { 'file-list': permuted() } })],
  ['Names that are numbers', 'session', () => listOf(() => ({ 34: 0 }), VALUES / 2)],
  ['Long names', 'service', () => members(900, (index) => 'k'.repeat(17_000) + String(1000 + index))],
  [
    'Every property of every entry wrong',
    'session',
    () => listOf((at) => members(12, (index) => Object.keys(fullEntry(at))[index], [[]]), 6000),
  ],
  [
    'A vendor member in every entry, strictly',
    'session',
    () => listOf((index) => ({ ...fullEntry(index), vendor: 1 })),
    STRICT,
  ],
  ['Vendor members, any order, last entry wrong', 'session', () => withTwin(vendorEntry, FILES - 10)],
  ['The last entry wrong', 'session', () => withTwin(fullEntry)],
  [
    'Statuses that are lists',
    'session',
    () => withTwin((at) => ({ ...plainEntry(at), 'file-status': many(20, () => 1e-7) })),
  ],
  ['Long URLs', 'session', () => withTwin((index) => plainEntry(index, 'a'.repeat(1560)))],
  [
    'Long URLs, every other character to be encoded',
    'session',
    () => withTwin((index) => plainEntry(index, filling('a[a ', 1560) + 'a')),
  ],
  ['Long URLs beyond ASCII', 'session', () => withTwin((index) => plainEntry(index, filling('é%', 1560)))],
  [
    'Long URLs, encoded but for one blank',
    'session',
    () => withTwin((index) => plainEntry(index, ` ${filling('%41', 1560)}`)),
  ],
  ['Long fragments of number signs', 'session', () => withTwin((index) => plainEntry(index, '#'.repeat(1560)))],
  ['Long URLs of dot segments', 'session', () => withTwin((index) => plainEntry(index, filling('a/../', 1560)))],
  ['Long international hosts', 'session', () => withTwin((index) => ({ 'file-url': `http://${HAN}/${index}` }))],
  ['International hosts of 80 letters', 'session', () => withTwin(onHost(HAN.slice(0, 80)))],
  ['International hosts that just fit', 'session', () => withTwin(onHost(LONGEST_HAN))],
  [
    'Hosts of letters that are dropped',
    'session',
    () => withTwin((index) => ({ 'file-url': `http://a${'\u00ad'.repeat(800)}/${index}` })),
  ],
  ['Hosts in Punycode', 'session', () => withTwin((index) => ({ 'file-url': `http://${PUNYCODE}/${index}` }))],
  [
    'Long user names in URLs',
    'session',
    () => withTwin((index) => ({ 'file-url': `http://${filling('@:', 1560)}@a.example/${index}` })),
  ],
  ['One text of escapes', 'service', () => text(`{"service-class":"${'\\u20ac'.repeat(BYTES / 6 - 1)}"}`)],
  ['One text of quotation marks', 'session', () => ({ 'session-type': filling('"') })],
  ['One text of digits', 'session', () => ({ 'session-start': filling('1') })],
  ['One URL of emoji', 'service', () => ({ 'push-notification-url': `http://${filling('😀')}` })],
  [
    'Numbers that are hard to round',
    'service',
    () => text(`{"service-class":[${many(VALUES, () => '2.47032822920623272088284e-324').join()}]}`),
  ],
  ['Line breaks before a syntax error', 'service', () => text(`${'\n'.repeat(BYTES)}{x`)],
  ['Nothing but quotation marks', 'service', () => text('"'.repeat(BYTES))],
  ['UTF-16', 'session', () => Buffer.from(`\ufeff${JSON.stringify(withTwin(fullEntry))}`, 'utf16le')],
  ['gzip', 'session', () => gzipSync(JSON.stringify(withTwin(fullEntry))), { 'Content-Encoding': 'gzip' }],
  [
    'gzip of empty blocks, and then a list',
    'session',
    () => Buffer.concat([emptyBlocks(1_530_000), gzipSync(JSON.stringify(withTwin(vendorEntry, FILES - 10)))]),
    { 'Content-Encoding': 'gzip' },
  ],
  [
    'gzip of empty blocks, and then long URLs',
    'session',
    () =>
      Buffer.concat([
        emptyBlocks(1_890_000),
        gzipSync(JSON.stringify(withTwin((index) => plainEntry(index, ` ${filling('%41', 1560)}`)))),
      ]),
    { 'Content-Encoding': 'gzip' },
  ],
  ['gzip of empty blocks', 'service', emptyBlocks, { 'Content-Encoding': 'gzip' }],
  [
    'Brotli',
    'session',
    () => brotliCompressSync(JSON.stringify(withTwin(fullEntry)), { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } }),
    { 'Content-Encoding': 'br' },
  ],
  ['SDP of blanks', 'session', () => userPlane(`v=0\nm=video 1 RTP/AVP 96\na=rtpmap:96${' '.repeat(32_000)}x\nc=`)],
  ['SDP of lines', 'session', () => userPlane(`v=0\n${'a=x\n'.repeat(4000)}${'m=video 1 udp 33\n'.repeat(900)}`)],
  ['FEC lines that are empty', 'session', () => ({ fec: `${'\n'.repeat(4095)}x` })],
  ['65,536 cells of tracking areas', 'session', () => ({ 'x-bmsc': { mbs: { 'tracking-areas': trackingAreas() } } })],
  [
    "1,000 cells among an area's 10,000",
    'session',
    () => ({ 'geographical-area': many(1000, (index) => `ECGI-${(0xa0000 + index).toString(16)}`) }),
  ],
  ['Nmbstf: long ids, the last one wrong', 'distribution', () => pulling((index) => `${index}/${'a'.repeat(1600)}`)],
  ['Nmbstf: short ids on a long base', 'distribution', () => pulling(String, urlOf(0, 'a'.repeat(4000)))],
  ['Nmbstf: short ids on an international host', 'distribution', () => pulling(String, `http://${LONGEST_HAN}/`)],
  ['Nmbstf: ids beyond ASCII', 'distribution', () => pulling((index) => `${index}/${'é'.repeat(600)}`)],
  ['JSON Patch: a large value', 'distribution patch', () => [{ op: 'add', path: '/mbr', value: permuted() }]],
  [
    'JSON Patch: a large value, tested',
    'distribution patch',
    () => [permuted()].flatMap((value) => ['add', 'test'].map((op) => ({ op, path: '/a', value }))),
  ],
  [
    'JSON Patch: a large value, copied',
    'distribution patch',
    () => [
      { op: 'add', path: '/a', value: permuted() },
      { op: 'copy', from: '/a', path: '/b' },
    ],
  ],
  [
    'JSON Patch: doubling',
    'distribution patch',
    () => many(100, (index) => ({ op: 'copy', from: '', path: `/${index}` })),
  ],
  [
    'Operator: an area full of cells',
    'area',
    () => ({ sais: [2], 'reserved-kbps': 1, cells: many(10_000, String), 'tracking-areas': trackingAreas() }),
  ],
  [
    'Operator: long hosts',
    'provider',
    () => ({ name: 'bench', entitlement: { hosts: many(1000, () => `${'a-'.repeat(126)}a`), areas: ['none'] } }),
  ],
  ['OAuth: unknown names', 'token', () => members(999, String)],
];

function* manifestCosts(): Generator<[string, number]> {
  const names = ['fileSize', 'fileRepetition', 'keepUpdatedInterval'];
  const entry = (at: number): object => ({
    FILEURL: urlOf(at),
    ...members(23, (index) => `${'_'.repeat(3 * index)}${names[index % 3]}`, 1),
  });
  const bytes = text(JSON.stringify({ FileList: many(FILES, (index) => entry(index % (FILES - 1))) }));
  const before = cpuSeconds();
  try {
    readManifest(bytes);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    yield ['A manifest in many spellings, last entry wrong', cpuSeconds() - before];
  }
}

async function routesOf({ xmb, file }: BenchLab): Promise<Record<Route, [Connection, string, string]>> {
  const { operator } = await connectToLab(file);
  const { origin } = new URL(file.xmb);
  const distributions = `${origin}/nmbstf-distsession/v1/dist-sessions`;
  const { headers } = await xmb.request('POST', distributions, { distSession: DISTRIBUTION });
  await operator.call('PUT', '/areas/cells', {
    sais: [1000],
    cells: many(10_000, (index) => (0xb0000 + index).toString(16)),
  });
  return {
    service: [xmb, 'POST', '/services'],
    session: [xmb, 'POST', `/services/${(await xmb.createService()).id}/sessions`],
    distribution: [xmb, 'POST', distributions],
    'distribution patch': [xmb, 'PATCH', headers.location ?? ''],
    area: [operator, 'PUT', '/areas/bench'],
    provider: [operator, 'POST', '/providers'],
    token: [xmb, 'POST', `${origin}/oauth2/token`],
  };
}

/** The median of the server's processor time, without its database. */
async function costOf(
  lab: BenchLab,
  make: () => object,
  ask: (body: object) => Promise<{ status: number; body: unknown }>,
): Promise<{ seconds: number; status: number }> {
  const costs: number[] = [];
  let status = 0;
  while (costs.length < RUNS) {
    const body = make();
    const before = runSeconds(lab.pid);
    ({ status } = await ask(body));
    costs.push(runSeconds(lab.pid) - before);
  }
  return { seconds: percentile(costs, 0.5), status };
}

function measure(name: string, seconds: number, outcome: string, asExpected = true): Measure {
  const target = { says: `at most ${TARGET_SECONDS} s`, met: asExpected && seconds <= TARGET_SECONDS };
  return { name, measured: `${seconds.toFixed(2)} s of CPU, ${outcome}`, target };
}

/** These cost what storing and showing 10,000 files does, so they have no target. */
async function* acceptedLists(lab: BenchLab, sessions: string): AsyncGenerator<Measure> {
  const { xmb } = lab;
  const { id } = await xmb.call<{ id: string }>('POST', sessions, listOf(fullEntry));
  const session = `${sessions}/${id}`;
  const shown = await xmb.call<object>('GET', session);
  let size = 0;
  const resized = (index: number): object => ({ ...fullEntry(index), 'file-size': size++ });
  const requests: [string, string, string, () => object][] = [
    ['A valid list of 10,000 files', 'POST', sessions, () => listOf((index) => plainEntry(index))],
    ['The same with every property', 'POST', sessions, () => listOf(fullEntry)],
    ['The same, read and sent back whole', 'PUT', session, () => shown],
    ['The same with every entry changed', 'PATCH', session, () => listOf(resized)],
    ['A valid list of long URLs', 'POST', sessions, () => listOf((index) => plainEntry(index, 'a'.repeat(1560)))],
  ];
  for (const [name, method, path, body] of requests) {
    const { seconds, status } = await costOf(lab, body, (made) => xmb.request(method, path, made));
    if (status >= 300) throw new Error(`${name} was answered with ${status}.`);
    yield { name, measured: `${seconds.toFixed(2)} s of CPU, stored and shown` };
  }
}

export async function* bodiesSuite(): AsyncGenerator<Measure> {
  const lab = await startBenchLab();
  try {
    const routes = await routesOf(lab);
    for (const [name, route, make, headers] of REFUSED) {
      const [client, method, path] = routes[route];
      const { seconds, status } = await costOf(lab, make, (body) => client.request(method, path, body, headers));
      yield measure(name, seconds, String(status), status >= 400 && status < 500);
    }
    for (const [name, seconds] of manifestCosts()) yield measure(name, seconds, 'refused');

    yield* acceptedLists(lab, routes.session[2]);
  } finally {
    await lab.stop();
  }
}
