import { once } from 'node:events';
import { Agent, get, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Listener } from './listener';

const open = () => Listener.open({ setting: 'api-port', host: '127.0.0.1', port: 0, maxConnections: 10 });

async function ask({ port }: Listener): Promise<IncomingMessage> {
  const [answer] = await once(get({ host: '127.0.0.1', port, agent: new Agent({ keepAlive: true }) }), 'response');
  return answer;
}

it('lets an answer that is written, but has not left yet, arrive whole when the port closes', async () => {
  const listener = await open();
  const body = Buffer.alloc(16 * 2 ** 20);
  listener.serve((_, response) => response.end(body));
  const answer = await ask(listener);
  const closed = listener.close();
  expect((await buffer(answer)).length).toBe(body.length);
  await closed;
});
