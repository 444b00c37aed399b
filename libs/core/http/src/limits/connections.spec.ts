import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect, type AddressInfo } from 'node:net';
import { ARRIVAL_MS, Connections, visitOf } from './connections';

afterEach(() => jest.useRealTimers());

it("ends a stranger's body that is late, and waits for that of a caller who has signed in", async () => {
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate'] });
  const server = createServer((request, response) => connections.admit(request, response));
  const connections = new Connections(server, 100);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const trickle = async () => {
    const socket = connect((server.address() as AddressInfo).port, '127.0.0.1').on('error', () => undefined);
    socket.resume().write('PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\na');
    return (await once(server, 'request'))[0];
  };
  const requests = [await trickle(), await trickle()];
  visitOf(requests[1])!.keep();
  const closed = () => requests.map(({ socket }) => socket.destroyed);
  jest.advanceTimersByTime(ARRIVAL_MS - 1);
  expect(closed()).toEqual([false, false]);
  jest.advanceTimersByTime(1);
  expect(closed()).toEqual([true, false]);
  server.close().closeAllConnections();
});
