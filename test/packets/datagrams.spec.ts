// Ready-made packets on a pacer that is shared with a transmitter, as packet sessions send them.
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type FlowSettings, Pacer, SEND_PATHS } from '@bmsc/bearer';
import { Transmitter } from '@bmsc/download';
import { readCapture } from '@bmsc/pcap';
import { RohcDecompressor } from '@bmsc/rohc';
import { eventually } from '../support/eventually';
import { streamOf } from '../support/rtp-streams';
import { openTap } from '../support/tap';

const folder = mkdtempSync(join(tmpdir(), 'bmsc-datagrams-'));
const undo: (() => unknown)[] = [];
afterEach(async () => {
  for (const step of undo.splice(0).reverse()) await step();
});
afterAll(() => rmSync(folder, { recursive: true }));

function start(sendPath: (typeof SEND_PATHS)[number] = 'auto') {
  const troubles: string[] = [];
  const onCrash = (error: Error) => troubles.push(error.message);
  const transmitter = new Transmitter({ ttl: 1, dscp: 0, mtu: 1500, sendPath }, onCrash);
  const pacer = new Pacer(transmitter.network, onCrash, transmitter.pacerPort());
  undo.push(
    () => transmitter.stop(),
    () => pacer.stop(),
  );
  const open = (settings: Partial<FlowSettings>) => {
    const defaults = { bearer: 'b', address: '127.0.0.1', port: 9, wireRateKbps: 100_000, bufferMs: 1000 };
    const flow = pacer.open(
      { ...defaults, ...settings },
      { onDown: (reason) => troubles.push(reason), onUp() {}, onRoom() {} },
    );
    /** Says whether the flow had room. */
    const send = (packet: Uint8Array, port?: number) => {
      const offset = flow.reserve();
      if (offset < 0) return false;
      flow.buffer.set(packet, offset);
      flow.push(packet.length, port);
      flow.flush();
      return true;
    };
    return { flow, send, sent: () => new Promise<void>((sent) => flow.afterSent(sent)) };
  };
  return { open, troubles, transmitter };
}

async function tap(address?: string) {
  const opened = await openTap(address);
  undo.push(opened.close);
  return opened;
}

async function captured(path: string) {
  const all = [];
  for await (const datagram of readCapture(path)) all.push(datagram);
  return all;
}

it.each(['auto', 'portable'] as const)('sends to several ports of one bearer by the %s path', async (path) => {
  const [first, second, tunnel] = [await tap(), await tap(), await tap()];
  const outputs: FlowSettings['outputs'] = [
    { type: 'multicast' },
    { type: 'tunnel', address: '127.0.0.1', port: tunnel.port },
  ];
  const datagrams = start(path).open({ port: first.port, outputs });
  for (const text of ['a', 'B', '', 'C'])
    datagrams.send(Buffer.from(text), /[A-Z]/.test(text) ? second.port : undefined);
  await eventually(() => {
    expect([first, second].map((one) => one.datagrams.map(String))).toEqual([
      ['a', ''],
      ['B', 'C'],
    ]);
    expect(tunnel.datagrams.map((inner) => inner.readUInt16BE(22))).toEqual([
      first.port,
      second.port,
      first.port,
      second.port,
    ]);
  });
});

it('takes what fits the buffer and the MTU, and has room again once packets have left', async () => {
  const tunnel = await tap();
  const datagrams = start().open({
    wireRateKbps: 800,
    bufferMs: 200,
    outputs: [{ type: 'gtp-u', address: '127.0.0.1', port: tunnel.port, teid: 1 }],
  });
  datagrams.flow.sendUntil(0);
  expect(datagrams.flow.maxPacketSize).toBe(1436);
  const taken = Array.from({ length: 50 }, () => datagrams.send(Buffer.alloc(972)));
  expect(taken).toEqual(taken.map((_, index) => index < 20));
  datagrams.flow.sendUntil(Infinity);
  await eventually(() => expect(tunnel.datagrams).toHaveLength(20));
  expect(datagrams.send(Buffer.alloc(1436))).toBe(true);
  await eventually(() => expect(tunnel.datagrams[20]).toHaveLength(1472));
});

it('tunnels whole IP packets untouched, and gives sockets the payloads of those that are UDP', async () => {
  const [group, tunnel] = [await tap('239.255.7.7'), await tap()];
  const port = group.port.toString(16).padStart(4, '0');
  const packet = (protocol: string, flags: string) =>
    Buffer.from(
      `46000023abcd${flags}05${protocol}0000c0000201efff070701010100_1234${port}000b0000616263`.replace('_', ''),
      'hex',
    );
  const packets = [packet('02', '0000'), packet('11', '2000'), packet('11', '4000'), packet('02', '0000')];
  const outputs: FlowSettings['outputs'] = [
    { type: 'multicast' },
    { type: 'tunnel', address: '127.0.0.1', port: tunnel.port },
  ];
  const datagrams = start().open({ address: group.address, port: group.port, wholePackets: true, outputs });
  for (const whole of packets) datagrams.send(whole);
  await eventually(() => expect([tunnel.datagrams, group.datagrams.map(String)]).toEqual([packets, ['abc']]));
});

it('compresses headers on tunnels alone, and keeps the largest packet within the MTU', async () => {
  const [plain, tunnel] = [await tap(), await tap()];
  const outputs: FlowSettings['outputs'] = [
    { type: 'udp', address: '127.0.0.1', port: plain.port },
    { type: 'gtp-u', address: '127.0.0.1', port: tunnel.port, teid: 1 },
  ];
  const datagrams = start().open({
    address: 'ff3e::1',
    port: 4000,
    outputs,
    rohc: { flows: [{ port: 4000, profile: 1, refreshMs: 3_600_000 }] },
  });
  const size = datagrams.flow.maxPacketSize;
  const payloads = streamOf((n) => ({ sn: n, ts: n * 2 ** 22 }), false, 20).map((packet) =>
    Buffer.concat([packet.subarray(28)], size),
  );
  for (const payload of payloads) datagrams.send(payload);
  await eventually(() => expect([plain.datagrams, tunnel.datagrams.length]).toEqual([payloads, 20]));
  const decompressor = new RohcDecompressor();
  expect(tunnel.datagrams.map((outer) => decompressor.decompress(outer.subarray(8))?.subarray(48))).toEqual(payloads);
  expect(tunnel.datagrams.map((outer) => outer.length - outer.readUInt16BE(2))).toEqual(payloads.map(() => 8));
  expect(Math.max(...tunnel.datagrams.map(({ length }) => 28 + length))).toBe(1500);
  expect(tunnel.datagrams[19]).toHaveLength(8 + 4 + size - 12);
});

it('shares a capture among flows, and keeps it to two files of the set size', async () => {
  const path = join(folder, 'shared.pcap');
  const { open } = start();
  const flows = ['239.1.1.1', 'ff3e::1'].map((address) =>
    open({ address, outputs: [{ type: 'pcap', path, maxBytes: 100_000 }] }),
  );
  for (let number = 0; number < 250; number++) {
    flows[number % 2].send(Buffer.alloc(1001, number));
    await flows[number % 2].sent();
  }
  expect([path, `${path}.1`].map((file) => statSync(file).size <= 100_000)).toEqual([true, true]);
  const kept = [...(await captured(`${path}.1`)), ...(await captured(path))];
  expect(kept.length).toBeGreaterThan(90);
  expect(kept.map(({ payload }) => payload[0])).toEqual(kept.map((_, index) => 250 - kept.length + index));
  expect(kept.slice(-2).map(({ destination }) => destination.address)).toEqual(['239.1.1.1', 'ff3e::1']);
});

it('leaves a file alone that is not its capture, and keeps the packets until it is gone', async () => {
  const path = join(folder, 'notes.txt');
  writeFileSync(path, 'notes');
  const { open, troubles } = start();
  const datagrams = open({ outputs: [{ type: 'pcap', path, maxBytes: 100_000 }] });
  datagrams.send(Buffer.from('kept'));
  await eventually(() => expect(troubles).toEqual([expect.stringContaining('something other than a capture')]));
  expect([readFileSync(path, 'utf8'), existsSync(`${path}.1`)]).toEqual(['notes', false]);
  rmSync(path);
  await datagrams.sent();
  expect((await captured(path)).map(({ payload }) => String(payload))).toEqual(['kept']);
});

it('tells a thread that has joined when the pacer stops', async () => {
  const { transmitter, troubles } = start();
  await transmitter.stop();
  await eventually(() => expect(troubles).toEqual(['The pacer has stopped.']));
});
