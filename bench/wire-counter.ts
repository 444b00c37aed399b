// A thread that measures a bearer's rate on the wire, however busy the benchmark's own thread is.
import { parentPort, workerData } from 'node:worker_threads';
import { listen, type Endpoint } from '@bmsc/udp';

const IP_UDP_BYTES = 28;
const owner = parentPort!;
let bytes = 0;
let firstMs: number | undefined;

// It says when it hears the bearer, and answers the next message with the kbit/s since then.
void listen(workerData as Endpoint, ({ length }) => {
  if (firstMs !== undefined) return void (bytes += length + IP_UDP_BYTES);
  firstMs = performance.now();
  owner.postMessage('hearing');
});
owner.once('message', () => owner.postMessage((bytes * 8) / (performance.now() - (firstMs ?? 0))));
