import { DgramAsPromised } from 'dgram-as-promised';
import { needs } from '../../../../test/support/needs';
import { listen, type ListenOptions } from './listen';

const GROUP = '232.77.0.1';

async function sendFrom(source: string, text: string, address: string, port: number) {
  const socket = DgramAsPromised.createSocket('udp4');
  await socket.bind(0, source);
  await socket.setMulticastInterface('127.0.0.1').send(text, port, address);
  await socket.close();
}

async function firstHeard(options: ListenOptions, send: (port: number) => Promise<void>) {
  let hear!: (text: string) => void;
  const heard = new Promise<string>((resolve) => (hear = resolve));
  const listener = await listen(options, (payload, source) => hear(`${payload} from ${source.address}`));
  await send(listener.port);
  return heard.finally(() => listener.close());
}

describe('listen', () => {
  it('hears its own group, and not another on the same port', async () => {
    const heard = await firstHeard({ address: GROUP, port: 0 }, async (port) => {
      const other = await listen({ address: '232.77.0.2', port }, () => undefined);
      await sendFrom('127.0.0.1', 'other', '232.77.0.2', port);
      await sendFrom('127.0.0.1', 'ours', GROUP, port);
      await other.close();
    });
    expect(heard).toBe('ours from 127.0.0.1');
  });

  needs([process.platform === 'linux', 'only Linux has 127.0.0.2']).describe('with a source', () => {
    it.each([GROUP, '127.0.0.1'])('hears only that source on %s', async (address) => {
      const heard = await firstHeard({ address, port: 0, source: '127.0.0.2' }, async (port) => {
        await sendFrom('127.0.0.1', 'stranger', address, port);
        await sendFrom('127.0.0.2', 'ours', address, port);
      });
      expect(heard).toBe('ours from 127.0.0.2');
    });
  });

  it('says why it cannot listen', async () => {
    const first = await listen({ address: '127.0.0.1', port: 0 }, () => undefined);
    await expect(listen({ address: '127.0.0.1', port: first.port }, () => undefined)).rejects.toThrow(
      `Cannot listen on 127.0.0.1:${first.port}: address already in use`,
    );
    await first.close();
    await expect(listen({ address: GROUP, port: 0, source: '::1' }, () => undefined)).rejects.toThrow('both be IPv4');
  });
});
