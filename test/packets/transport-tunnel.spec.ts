// Transport-Mode sessions on a tunnel output, which shows the IP packets themselves: forwarded, and compressed.
import { IpReader } from '@bmsc/pcap';
import { RohcDecompressor } from '@bmsc/rohc';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';
import { proxy, usePackets } from '../support/packets';
import { refusal } from '../support/providers';
import { streamOf } from '../support/rtp-streams';
import { openTap, type Tap } from '../support/tap';

const env: Record<string, string> = {};
let tap: Tap;
beforeAll(async () => {
  tap = await openTap();
  env.BMSC_OUTPUTS = JSON.stringify({ gateway: { type: 'tunnel', address: '127.0.0.1', port: tap.port } });
});
afterAll(() => tap.close());
beforeEach(() => void tap.datagrams.splice(0));

const lab = useLab(env);
const { socket, session } = usePackets(lab);
const TEMPLATE = 'v=0\nm=audio 5004 RTP/AVP 0\nm=application 5010 udp *';
const packets = streamOf((n) => ({ sn: n, ts: n * 160 }), false, 20);
const decompressed = () => {
  const decompressor = new RohcDecompressor();
  return tap.datagrams.map((packet) => decompressor.decompress(packet)!);
};

it('forwards whole IP packets untouched, and compresses them when asked on air', async () => {
  const bearer = { address: packets[0].subarray(16, 20).join('.') };
  const { ports, update } = await session({
    'session-type': 'Transport-Mode',
    'x-bmsc': { bearer, outputs: ['gateway'] },
  });
  const send = socket();
  for (const packet of packets) await send(packet, ports[0]);
  await eventually(() => expect(tap.datagrams).toEqual(packets));
  tap.datagrams.splice(0);
  await update({ 'header-compression': [{ port: ports[0], profile: 1, periodicity: 3600 }] });
  for (const packet of packets) await send(packet, ports[0]);
  await eventually(() => expect(decompressed()).toEqual(packets));
  expect(packets[19].length - tap.datagrams[19].length).toBeGreaterThan(32);
});

it('compresses the headers of the flows that header-compression names, beside a repair flow', async () => {
  const { bearer, ports } = await session({
    ...proxy(TEMPLATE),
    'max-delay': 400,
    'header-compression': [{ ipv4addr: '127.0.0.1', port: 5004, profile: 1, periodicity: 3600 }],
    'x-bmsc': { outputs: ['gateway'], fec: { redundancy: 50 } },
  });
  const send = socket();
  const payloads = packets.map((packet) => packet.subarray(28));
  for (const payload of payloads) await Promise.all([send(payload, ports[0]), send(payload, ports[2])]);
  const flow = (offset: number) =>
    decompressed()
      .map((packet, index) => ({ packet, saved: packet.length - tap.datagrams[index].length }))
      .filter(({ packet }) => packet.readUInt16BE(22) === bearer.port + offset);
  await eventually(() => flow(0).length === 20 && flow(2).length === 20 && flow(4).length > 0);
  for (const offset of [0, 2]) expect(flow(offset).map(({ packet }) => packet.subarray(28, -4))).toEqual(payloads);
  expect(flow(0)[19].saved).toBeGreaterThan(32);
  expect(flow(2)[19].saved).toBeLessThanOrEqual(0);
});

it.each([
  ['232.9.9.9', 'none', 0],
  ['ff3e::9999', 'raptor', 4],
])('fragments a full-sized payload to %s that outgrows the tunnel, with FEC %s', async (address, scheme, idBytes) => {
  const { bearer, ports } = await session({
    ...proxy(),
    'x-bmsc': { bearer: { address }, outputs: ['gateway'], fec: { scheme } },
  });
  const most = address.includes(':') ? 1452 : 1472;
  const payloads = Array.from({ length: 40 }, (_, n) => Buffer.alloc(most - n, `${n},`));
  const send = socket();
  await Promise.all(payloads.map((payload) => send(payload, ports[0])));
  await eventually(() => {
    const reader = new IpReader();
    const heard = tap.datagrams
      .map((packet) => reader.read(packet))
      .filter((udp) => udp?.destination.port === bearer.port);
    expect(heard.map((udp) => udp!.payload.subarray(0, udp!.payload.length - idBytes))).toEqual(payloads);
  });
  expect(Math.max(...tap.datagrams.map(({ length }) => length))).toBe(1500 - 28);
});

it('refuses header compression for a port of no flow, for files, and without the feature', async () => {
  const create = (id: number, properties: any, entry: object) =>
    refusal(lab.xmb.createSession(id, { ...properties, 'header-compression': [entry] }));
  const { id } = await lab.service();
  expect(await create(id, proxy(TEMPLATE), { port: 7 })).toMatch(/^400 header-compression\[0\].port: .*no flow/);
  expect(await create(id, {}, {})).toMatch('400 header-compression: is for packet sessions');
  const limited = await lab.xmb.call<any>('POST', '/services', {}, { '3gpp-Required-Features': 'Transport' });
  expect(await create(limited.id, proxy(), {})).toMatch(/^403 .*feature ROHC/);
});
