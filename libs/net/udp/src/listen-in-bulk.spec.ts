// Both ways of reading a socket give the datagrams that were sent, and say who sent them.
import { networkInterfaces } from 'node:os';
import { Batch, openUdpOutput } from '@bmsc/bearer';
import { DgramAsPromised } from 'dgram-as-promised';
import { eventually } from '../../../../test/support/eventually';
import { seededBytes } from '../../../../test/support/flute';
import { needs } from '../../../../test/support/needs';
import type { ListenOptions } from './listen';
import { listenBatched, listenPortably } from './listen-in-bulk';

const BYTES = Buffer.from(seededBytes(66_000));
const hasIpv6 = Object.values(networkInterfaces()).some((all) => all?.some(({ address }) => address === '::1'));

async function hear(listen: typeof listenBatched, options: Omit<ListenOptions, 'port'>) {
  const heard: string[] = [];
  const calls = { count: 0 };
  const listener = (await listen({ ...options, port: 0 }, (bytes, start, end, datagramBytes, source) => {
    calls.count++;
    do heard.push(`${source.address} ${bytes.toString('hex', start, Math.min(end, (start += datagramBytes)))}`);
    while (start < end);
  }))!;
  return { ...listener, heard, calls };
}

async function sendFrom(source: string, payloads: Buffer[], address: string, port: number) {
  const socket = DgramAsPromised.createSocket(source.includes(':') ? 'udp6' : 'udp4');
  await socket.bind(0, source);
  if (!source.includes(':')) socket.setMulticastInterface('127.0.0.1');
  await Promise.all(payloads.map((payload) => socket.send(payload, port, address)));
  await socket.close();
  return payloads.map((payload) => `${source} ${payload.toString('hex')}`);
}

needs([process.platform === 'linux', 'recvmmsg and 127.0.0.2 need Linux']).describe('listening in bulk', () => {
  describe.each([
    ['batched', listenBatched],
    ['portable', listenPortably],
  ])('by the %s path', (path, listen) => {
    async function expectAll(address: string, sources: string[]) {
      const { port, heard, close } = await hear(listen, { address });
      const sent: string[] = [];
      for (const lengths of [[0, 1, 1400, 0], [65_507], Array.from({ length: 100 }, (_, index) => index)]) {
        for (const source of sources) {
          const payloads = lengths.map((length, index) => BYTES.subarray(index, index + length));
          sent.push(...(await sendFrom(source, payloads, address, port)));
          await eventually(() => heard.length >= sent.length, 10_000);
        }
      }
      await close();
      expect(heard.sort()).toEqual(sent.sort());
    }

    it.each(['127.0.0.1', '239.255.77.10'])('hears datagrams of any size on %s', (address) =>
      expectAll(address, ['127.0.0.1', '127.0.0.2']),
    );

    needs([hasIpv6, 'there is no ::1']).describe('over IPv6', () => {
      it('names the sender', () => expectAll('::1', ['::1']));
    });

    it('hears only the wanted source', async () => {
      const { port, heard, close } = await hear(listen, { address: '127.0.0.1', source: '127.0.0.2' });
      await sendFrom('127.0.0.1', [Buffer.from('stranger')], '127.0.0.1', port);
      const sent = await sendFrom('127.0.0.2', [Buffer.from('ours')], '127.0.0.1', port);
      await eventually(() => heard.length > 0, 10_000);
      await close();
      expect(heard).toEqual(sent);
    });

    it('cuts a run that was sent as one, and not the long datagram after it', async () => {
      const address = '239.255.77.10';
      const { port, heard, calls, close } = await hear(listen, { address });
      const output = await openUdpOutput({ ttl: 1, dscp: 0, mtu: 1500, sendPath: 'offload' }, { address });
      const sent: string[] = [];
      for (const lengths of [[500, 500, 500], [1400]]) {
        const batch = new Batch(BYTES);
        for (const [offset, length] of lengths.entries()) {
          batch.add(offset, length, port);
          sent.push(`127.0.0.1 ${BYTES.toString('hex', offset, offset + length)}`);
        }
        await output.send(batch);
        await eventually(() => heard.length >= sent.length, 10_000);
      }
      await Promise.all([output.close(), close()]);
      expect(heard).toEqual(sent);
      expect(calls.count).toBe(path === 'batched' ? 2 : 4);
    });
  });
});
