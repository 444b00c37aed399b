// The transmitter with its real threads, heard through a socket on the loopback interface.
import { EventEmitter, once } from 'node:events';
import { monotonicMs, type NetworkSettings } from '@bmsc/bearer';
import { listen } from '@bmsc/udp';
import { seededBytes } from '../../../../test/support/flute';
import { needs } from '../../../../test/support/needs';
import { scratchFolder } from '../../../../test/support/scratch';
import type { FluteChannelEvent, FluteChannelOptions, FileTransmission } from './channel';
import { FILE_CHANGED } from './file-source';
import { Transmitter } from './transmitter';

const NETWORK: NetworkSettings = { ttl: 1, dscp: 0, mtu: 1500, sendPath: 'auto' };
const SYMBOL_BYTES = 1456;
const scratch = scratchFolder();
const cleanups: (() => Promise<void>)[] = [];
afterEach(() => Promise.all(cleanups.splice(0).map((cleanup) => cleanup())));

function file(toi: number, bytes: number): FileTransmission {
  const object = {
    toi,
    contentLocation: `file:///${toi}`,
    contentType: 'a/b',
    contentLength: bytes,
    transferLength: bytes,
  };
  const path = scratch.write(`${bytes}.bin`, seededBytes(bytes));
  return { id: `file ${toi}`, path, object, fec: { scheme: 'none', redundancyPercent: 0 }, round: 0, last: true };
}

async function rig(network: Partial<NetworkSettings> = {}, address = '232.77.1.1') {
  const changes = new EventEmitter();
  const packets: { tsi: number; toi: number; closesSession: boolean; symbols: Buffer }[] = [];
  const listener = await listen({ address, port: 0 }, (bytes) => {
    const [tsi, toi] = [bytes.readUInt16BE(8), bytes.length > 12 ? bytes.readUInt16BE(10) : 0];
    packets.push({ tsi, toi, closesSession: (bytes[1] & 2) !== 0, symbols: bytes.subarray(bytes[2] * 4 + 4) });
    changes.emit('change');
  });
  const transmitter = new Transmitter({ ...NETWORK, ...network }, (error) => changes.emit('error', error));
  cleanups.push(() => transmitter.stop(), listener.close);
  const events: FluteChannelEvent[] = [];
  const open = (options: Partial<FluteChannelOptions> = {}) => {
    const usual = { bearer: 'b', wireRateKbps: 20_000, tsi: 1, fdtInstances: { next: 0, limit: 1000 } };
    return transmitter.open({ ...usual, profile: '3gpp', address, port: listener.port, ...options }, (event) => {
      events.push(event);
      changes.emit('change');
    });
  };
  const until = async (holds: () => unknown) => {
    while (!holds()) await once(changes, 'change');
  };
  const story = () =>
    events.flatMap((event) => ('id' in event && event.type !== 'progress' ? `${event.type} ${event.id}` : []));
  const bytesOf = (toi: number) => Buffer.concat(packets.filter((one) => one.toi === toi).map((one) => one.symbols));
  const closed = () => until(() => packets.some((packet) => packet.closesSession));
  /** Sends a file on a channel of its own, and so lets all that was asked for earlier happen first. */
  const settle = async () => {
    const channel = open({ bearer: 'probe', tsi: 999, wireRateKbps: 2000 });
    channel.enqueue(file(999, 20_000));
    await until(() => story().includes('sent file 999') && bytesOf(999).length === 20_000);
  };
  return { transmitter, open, packets, events, until, story, bytesOf, closed, settle };
}

async function sendsInOrder(sendPath: NetworkSettings['sendPath'], address: string) {
  const { open, story, bytesOf, closed } = await rig({ sendPath }, address);
  const channel = open();
  channel.enqueue(file(1, 100_000));
  channel.enqueue(file(2, 0));
  await channel.close('drain');
  expect(story()).toEqual(['started file 1', 'sent file 1', 'started file 2', 'sent file 2']);
  await closed();
  expect(bytesOf(1).equals(seededBytes(100_000))).toBe(true);
}

describe('Transmitter', () => {
  const addresses = ['232.77.1.1', '127.0.0.1', '::1'];
  it.each(addresses)('sends its queue to %s on the portable path', (address) => sendsInOrder('portable', address));
  needs([process.platform === 'linux', 'sendmmsg needs Linux']).describe('on Linux', () => {
    it.each(addresses)('sends its queue to %s on the batched path', (address) => sendsInOrder('batched', address));
    it.each(addresses)('sends its queue to %s on the offload path', (address) => sendsInOrder('offload', address));
  });

  it('fails a file that is missing or has changed, and goes on', async () => {
    const { open, events, story } = await rig();
    const channel = open();
    channel.enqueue({ ...file(1, 5000), path: scratch.path('absent') });
    channel.enqueue({ ...file(2, 5000), path: file(2, 5001).path });
    channel.enqueue(file(3, 5000));
    await channel.close('drain');
    expect(story()).toEqual(['failed file 1', 'failed file 2', 'started file 3', 'sent file 3']);
    expect(events.flatMap((event) => (event.type === 'failed' ? event.reason : []))).toEqual([
      expect.stringContaining('absent: no such file'),
      expect.stringContaining('it now has 5001 bytes, not 5000'),
    ]);
  });

  it('gives the code of a failure', async () => {
    const { open, events } = await rig();
    const channel = open();
    channel.enqueue({ ...file(1, 5000), path: scratch.path('absent') });
    channel.enqueue({ ...file(2, 5000), modifiedMs: 1 });
    await channel.close('drain');
    expect(events.flatMap((event) => (event.type === 'failed' ? event.code : []))).toEqual(['ENOENT', FILE_CHANGED]);
  });

  it('reports progress, and withdraws files on air and in the queue', async () => {
    const { open, events, until, story, bytesOf, closed } = await rig();
    const channel = open({ wireRateKbps: 400 });
    for (const toi of [1, 2]) channel.enqueue(file(toi, 3_000_000));
    channel.enqueue(file(3, 100));
    await until(() => events.some((event) => event.type === 'progress'));
    for (const id of ['file 2', 'file 1']) channel.withdraw(id);
    channel.setRate(20_000);
    await Promise.all([channel.close('drain'), closed()]);
    expect(story()).toEqual(['started file 1', 'started file 3', 'sent file 3']);
    const progress = events.find((event) => event.type === 'progress')!;
    expect(progress.totalBytes).toBe(3_000_000);
    expect(progress.sentBytes).toBeGreaterThan(SYMBOL_BYTES);
    expect(progress.sentBytes).toBeLessThanOrEqual(bytesOf(1).length);
    expect(bytesOf(2)).toHaveLength(0);
  });

  it('sends nothing, and reports nothing sent, while its lease has lapsed', async () => {
    const { open, packets, story, settle, bytesOf, closed } = await rig();
    const channel = open();
    channel.sendUntil(monotonicMs() - 1);
    channel.enqueue(file(1, 5000));
    await settle();
    expect(packets.some((packet) => packet.tsi === 1)).toBe(false);
    expect(story()).toEqual(['started file 999', 'sent file 999']);
    channel.sendUntil(monotonicMs() + 60_000);
    await Promise.all([channel.close('drain'), closed()]);
    expect(bytesOf(1)).toHaveLength(5000);
  });

  it('waits at the limit of its FDT instances', async () => {
    const { open, events, story, settle } = await rig();
    const channel = open({ fdtInstances: { next: 70, limit: 71 } });
    for (const toi of [1, 2]) channel.enqueue(file(toi, 100));
    await settle();
    expect(story().filter((line) => !line.endsWith('999'))).toEqual(['started file 1', 'sent file 1']);
    channel.allowFdtInstances(72);
    await channel.close('drain');
    expect(story()).toContain('sent file 2');
    expect(events.flatMap((event) => (event.type === 'fdt' ? event.instance : []))).toEqual([70, 0, 71]);
  });

  it.each([
    ['end', true],
    ['silent', false],
  ] as const)('cuts a drain short with "%s"', async (mode, flagged) => {
    const { open, packets, until, story, settle } = await rig();
    const channel = open({ wireRateKbps: 400 });
    channel.enqueue(file(1, 3_000_000));
    const drained = channel.close('drain');
    await until(() => story().length > 0);
    await Promise.all([channel.close(mode), drained]);
    await settle();
    expect(story()).not.toContain('sent file 1');
    expect(packets.findLast((packet) => packet.tsi === 1)!.closesSession).toBe(flagged);
  });

  it('reports a network that it cannot use, and still ends', async () => {
    const { open, events, until, story } = await rig({ interface: 'absent0' });
    const channel = open();
    channel.enqueue(file(1, 100));
    await until(() => events.some((event) => event.type === 'network-down'));
    await channel.close('end');
    expect(events.filter((event) => event.type === 'network-down')).toEqual([
      { type: 'network-down', reason: expect.stringContaining('"absent0"') },
    ]);
    expect(story()).toEqual([]);
  });

  it('runs hundreds of channels', async () => {
    const { open, story } = await rig();
    const transmission = file(1, 3000);
    const channels = Array.from({ length: 300 }, (_, tsi) => open({ bearer: `bearer ${tsi % 100}`, tsi }));
    for (const channel of channels) channel.enqueue(transmission);
    await Promise.all(channels.map((channel) => channel.close('drain')));
    expect(story().filter((line) => line === 'sent file 1')).toHaveLength(300);
  });

  it('refuses bad settings at once, and settles its channels when it stops', async () => {
    const { transmitter, open } = await rig();
    expect(() => new Transmitter({ ...NETWORK, mtu: 100 }, () => undefined)).toThrow('The mtu is 100');
    expect(() => open({ tsi: 65536 })).toThrow('The TSI is 65536');
    expect(() => open({ address: 'group' })).toThrow('not an IPv4 or IPv6 address');
    expect(() => open({ dscp: 64 })).toThrow('The dscp is 64');
    const channel = open();
    expect(() => channel.setRate(0)).toThrow('above 0');
    channel.sendUntil(0);
    channel.enqueue(file(1, 100));
    await Promise.all([channel.close('drain'), transmitter.stop()]);
    expect(() => open()).toThrow('has stopped');
  });
});
