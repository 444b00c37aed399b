// Every send path puts the same datagrams on a real socket, however the kernel hesitates or refuses.
import { loadBatchCalls } from '@bmsc/udp';
import fc from 'fast-check';
import koffi from 'koffi';
import { eventually } from '../../../../../test/support/eventually';
import { seededBytes } from '../../../../../test/support/flute';
import { needs } from '../../../../../test/support/needs';
import { openTap } from '../../../../../test/support/tap';
import type { NetworkSettings } from '../network';
import { Batch, BATCH_PACKETS } from './output';
import { openUdpOutput } from './udp-output';

const SLOT_BYTES = 1501;
const BYTES = Buffer.from(seededBytes(BATCH_PACKETS * SLOT_BYTES));
const [SOL_SOCKET, SO_NO_CHECK] = [1, 11];

/** Runs of equal packets for one of two ports, as long as a batch and as short as one packet. */
const run = fc.record({
  length: fc.constantFrom(0, 1, 700, 1200, 1201),
  tap: fc.constantFrom(0, 0, 0, 1),
  count: fc.constantFrom(1, 1, 2, 5, 20),
});
const BATCHES = [
  [{ length: 1200, tap: 0, count: BATCH_PACKETS }],
  [{ length: 1, tap: 0, count: BATCH_PACKETS }],
  ...fc.sample(fc.array(run, { minLength: 4 }), { seed: 1, numRuns: 10 }),
].map((runs) => runs.flatMap((one) => Array<typeof one>(one.count).fill(one)).slice(0, BATCH_PACKETS));
const PACKETS = BATCHES.flat().length;

async function expectSameDatagrams(sendPath: NetworkSettings['sendPath'], address: string) {
  const taps = [await openTap(address), await openTap(address)];
  const output = await openUdpOutput({ ttl: 1, dscp: 0, mtu: 1500, sendPath }, { address });
  const wanted: string[][] = [[], []];
  try {
    for (const packets of BATCHES) {
      const batch = new Batch(BYTES);
      for (const [index, { length, tap }] of packets.entries()) {
        const offset = (BATCH_PACKETS - 1 - index) * SLOT_BYTES;
        batch.add(offset, length, taps[tap].port);
        wanted[tap].push(BYTES.toString('hex', offset, offset + length));
      }
      while (batch.count > 0) batch.shift(await output.send(batch));
      await eventually(() => taps.every(({ datagrams }, tap) => datagrams.length >= wanted[tap].length), 10_000);
    }
    expect(taps.map(({ datagrams }) => datagrams.map((datagram) => datagram.toString('hex')))).toEqual(wanted);
  } finally {
    await Promise.all([output, ...taps].map((one) => one.close()));
  }
}

/** Stands before the real sendmmsg. `most` gives the messages that a call may send, and may change the socket first. */
async function intercept(most: (call: number, fd: number) => number) {
  const calls = await loadBatchCalls();
  const { sendmmsg } = calls;
  const seen = { calls: 0, messages: 0 };
  jest.spyOn(calls, 'sendmmsg').mockImplementation((fd, messages, count) => {
    const allowed = Math.min(count, most(seen.calls++, fd));
    if (allowed === 0) throw Object.assign(new Error('EAGAIN'), { code: 'EAGAIN' });
    const sent = sendmmsg(fd, messages, allowed);
    seen.messages += sent;
    return sent;
  });
  return seen;
}

afterEach(() => jest.restoreAllMocks());

it.each(['127.0.0.1', '239.255.77.9'])('sends to %s by the portable path', (address) =>
  expectSameDatagrams('portable', address),
);

needs([process.platform === 'linux', 'sendmmsg needs Linux']).describe('on Linux', () => {
  describe.each(['auto', 'batched', 'offload'] as const)('the %s path', (path) => {
    it.each(['127.0.0.1', '239.255.77.9'])('sends the same datagrams to %s', async (address) => {
      const seen = await intercept(() => Infinity);
      await expectSameDatagrams(path, address);
      expect(seen.messages < PACKETS / 2).toBe(path === 'offload');
    });

    it('sends the same datagrams when the kernel takes a part of each batch, or nothing', async () => {
      const seen = await intercept((call) => call % 4);
      await expectSameDatagrams(path, '127.0.0.1');
      expect(seen.calls).toBeGreaterThan(2 * BATCHES.length);
    });
  });

  it.each(['portable', 'batched', 'offload'] as const)(
    'goes on by the %s path after a port has refused',
    async (sendPath) => {
      const [gone, tap] = [await openTap('127.0.0.1'), await openTap('127.0.0.1')];
      const output = await openUdpOutput({ ttl: 1, dscp: 0, mtu: 1500, sendPath }, { address: '127.0.0.1' });
      await gone.close();
      try {
        for (const { port } of [gone, gone, tap]) {
          const batch = new Batch(BYTES);
          batch.add(0, 100, port);
          expect(await output.send(batch)).toBe(1);
        }
        await eventually(() => tap.datagrams.length === 1);
      } finally {
        await Promise.all([output.close(), tap.close()]);
      }
    },
  );

  it('goes on without offload once the kernel refuses it', async () => {
    // The kernel cuts up no datagram that is to have no checksum.
    const setsockopt = koffi.load(null).func('int setsockopt(int, int, int, void *, unsigned int)');
    const seen = await intercept((_, fd) => {
      setsockopt(fd, SOL_SOCKET, SO_NO_CHECK, Int32Array.of(1), 4);
      return Infinity;
    });
    await expectSameDatagrams('offload', '127.0.0.1');
    expect(seen).toEqual({ calls: BATCHES.length + 1, messages: PACKETS });
  });

  it('keeps a run below the 64 segments that an older kernel refuses', async () => {
    const tap = await openTap('127.0.0.1');
    const output = await openUdpOutput({ ttl: 1, dscp: 0, mtu: 1500, sendPath: 'offload' }, { address: '127.0.0.1' });
    await intercept(() => 1);
    const batch = new Batch(BYTES);
    while (batch.count < BATCH_PACKETS) batch.add(0, 700, tap.port);
    const inFirstMessage = await output.send(batch);
    await Promise.all([output.close(), tap.close()]);
    expect(inFirstMessage).toBe(63);
  });

  it('asks no offload of a kernel that does not know it', async () => {
    jest.spyOn(await loadBatchCalls(), 'canOffload').mockReturnValue(false);
    const seen = await intercept(() => Infinity);
    await expectSameDatagrams('offload', '127.0.0.1');
    expect(seen.messages).toBe(PACKETS);
  });
});
