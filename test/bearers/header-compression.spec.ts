// What max-cid and the entries of header-compression do to the packets in a tunnel, and to the client at its end.
import { randomInt } from 'node:crypto';
import { RohcDecompressor } from '@bmsc/rohc';
import { parseEndpoint } from '@bmsc/udp';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';
import { useClients } from '../support/mbms-client';
import { proxy, usePackets } from '../support/packets';
import { registerPacketApp } from '../support/player';
import { refusal } from '../support/providers';
import { streamOf } from '../support/rtp-streams';

const tunnel = { address: '239.255.77.10', port: randomInt(10_000, 20_000) };
const lab = useLab({ BMSC_OUTPUTS: JSON.stringify({ gateway: { type: 'tunnel', ...tunnel } }) });
const { hear, socket, session } = usePackets(lab);
const startClient = useClients();

const RTP = 'v=0\nm=audio 5004 RTP/AVP 0';
const GATEWAY = { 'x-bmsc': { outputs: ['gateway'] } };
const EVERY_PORT = { ipv4addr: '127.0.0.1', port: 0, periodicity: 3600 };
const speech = (count: number, ssrcOf: (n: number) => number = () => 1) =>
  streamOf((n) => ({ sn: n, ts: n * 160, ssrc: ssrcOf(n) }), false, count);
const payloadsOf = (packets: Buffer[]) => packets.map((packet) => packet.subarray(28));

/** Sends each once the one before has left the tunnel, and gives what has. */
async function relay(datagrams: Buffer[], port: number, heard: Buffer[]) {
  const send = socket();
  const before = heard.length;
  for (let at = 0; at < datagrams.length; at += 20) {
    for (const datagram of datagrams.slice(at, at + 20)) await send(datagram, port);
    await eventually(() => heard.length - before >= Math.min(at + 20, datagrams.length));
  }
  return heard.slice(before);
}

it.each([
  [undefined, 15, (packet: Buffer) => packet[0] & 0xf],
  [2, 2, (packet: Buffer) => packet[0] & 0xf],
  [130, 130, (packet: Buffer) => (packet[1] < 0x80 ? packet[1] : packet.readUInt16BE(1) & 0x3fff)],
])('max-cid %s allows %d compressed flows, in the RTP profile by default', async (maxCid, most, cidOf) => {
  const heard = await hear(tunnel.address, tunnel.port);
  const { ports } = await session({ ...proxy(RTP), ...GATEWAY, 'max-cid': maxCid, 'header-compression': [EVERY_PORT] });
  const payloads = payloadsOf(speech(most + 3, (n) => n));
  const rohc = await relay(payloads, ports[0], heard);
  expect(rohc.map(cidOf)).toEqual(payloads.map((_, n) => (n % most) + 1));
  expect(rohc[0][2]).toBe(1);
  const decompressor = new RohcDecompressor(most);
  expect(payloadsOf(rohc.map((packet) => decompressor.decompress(packet)!))).toEqual(payloads);
});

it('a client at the tunnel learns the form of the CIDs, also when it changes on air', async () => {
  const heard = await hear(tunnel.address, tunnel.port);
  const compression = { 'max-cid': 16_383, 'header-compression': [{ ...EVERY_PORT, port: 5004 }] };
  const { service, ports, update } = await session({ ...proxy(RTP), ...GATEWAY, ...compression });
  const app = await registerPacketApp(await startClient({ sach: parseEndpoint(lab.file.sach), tunnel }), 'TRANSPARENT');
  const [local] = (await app.start(service['service-id']!)).ports;
  const [media, control] = [await hear('127.0.0.1', local), await hear('127.0.0.1', local + 1)];
  const payloads = payloadsOf(speech(20));
  const listed = await relay(payloads, ports[0], heard);
  const unlisted = await relay(payloads, ports[1], heard);
  await eventually(() => expect([media, control]).toEqual([payloads, payloads]));
  expect(listed[19]).toHaveLength(payloads[19].length - 12 + 6);
  // The uncompressed profile: an IR packet for CID 0, and later the IP packet with that CID behind its first octet.
  expect([unlisted[0].toString('hex', 0, 3), unlisted[19].toString('hex', 0, 2)]).toEqual(['fc0000', '4500']);
  expect(unlisted[19]).toHaveLength(28 + 1 + payloads[19].length);

  await update({ 'max-cid': 0 });
  await eventually(async () =>
    expect((await relay([payloads[0]], ports[0], heard))[0].toString('hex', 0, 2)).toBe('fd01'),
  );
  await relay(payloads, ports[0], heard);
  await eventually(() => expect(media.slice(-20)).toEqual(payloads));
});

it('keeps the largest packet within the MTU under two-octet CIDs', async () => {
  const heard = await hear(tunnel.address, tunnel.port);
  const { ports } = await session({
    ...proxy(RTP),
    'max-cid': 200,
    'header-compression': [EVERY_PORT],
    'x-bmsc': { outputs: ['gateway'], bearer: { address: 'ff3e::7710' } },
  });
  await relay(payloadsOf(speech(127, (n) => n + 2)), ports[0], heard);
  const largest = 1500 - 28 - 8 - 48;
  const wide = streamOf((n) => ({ sn: n, ts: n * 2 ** 22, ssrc: 1 }), false, 3);
  const sized = payloadsOf(wide).map((payload, n) => Buffer.concat([payload], largest + Number(n === 2)));
  await relay(sized, ports[0], heard);
  await eventually(() => heard.length === 127 + 4);
  expect(Math.max(...heard.map(({ length }) => 28 + length))).toBe(1500);
});

it('sends a full header at a periodicity below a second', async () => {
  const heard = await hear(tunnel.address, tunnel.port);
  const { ports } = await session({
    ...proxy(RTP),
    ...GATEWAY,
    'header-compression': [{ ...EVERY_PORT, periodicity: 0.25 }],
  });
  const payloads = payloadsOf(speech(13));
  await relay(payloads.slice(0, 12), ports[0], heard);
  const sentMs = Date.now();
  await eventually(() => Date.now() > sentMs + 250);
  await relay(payloads.slice(12), ports[0], heard);
  expect([heard[11][1] === 0xfd, heard[12][1] === 0xfd]).toEqual([false, true]);
});

it('selects forwarded flows by their group or their source', async () => {
  const own = { ...tunnel, address: '127.0.0.1' };
  const heard = await hear(own.address, own.port);
  const [packet] = speech(1);
  const [source, group] = [12, 16].map((at) => packet.subarray(at, at + 4).join('.'));
  const profileUnder = async (...entries: object[]) => {
    const { service, ports } = await session({
      'session-type': 'Transport-Mode',
      'header-compression': entries,
      'x-bmsc': { tunnels: [own] },
    });
    const [ir] = await relay([packet], ports[0], heard);
    expect(new RohcDecompressor().decompress(ir)).toEqual(packet);
    await lab.xmb.deleteService(service.id);
    return ir[ir[0] === 0xfc ? 1 : 2];
  };
  expect(await profileUnder({ ipv4addr: '232.7.7.7' }, { ipv4addr: group, profile: 2 })).toBe(2);
  expect(await profileUnder({ ipv4addr: '192.0.2.77', profile: 2 }, { ipv4addr: source, port: 4000 })).toBe(1);
  expect(await profileUnder({ ipv4addr: group, port: 4002 }, { ipv6addr: 'ff3e::1' })).toBe(0);
  expect(await profileUnder({ ipv4addr: '0.0.0.0', port: 0 })).toBe(1);
});

it('refuses a max-cid that no channel has, and 0 beside a repair flow', async () => {
  const { id } = await lab.service();
  const create = (maxCid: number, own: object = {}) =>
    refusal(
      lab.xmb.createSession(id, {
        ...proxy(RTP),
        'max-cid': maxCid,
        'header-compression': [EVERY_PORT],
        'x-bmsc': own,
      } as any),
    );
  expect(await create(16_384)).toMatch(/^400 max-cid: .*16,?383/);
  expect(await create(0, { fec: { redundancy: 50 } })).toMatch(/^400 max-cid: .*repair flow/);
});
