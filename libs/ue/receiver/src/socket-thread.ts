// Drains a socket while the main thread decodes, hashes or writes a block. A kernel buffer of the usual size lasts
// only milliseconds at 100 Mbit/s.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { listenInBulk } from '@bmsc/udp';
import { BatchQueue } from './batch-queue';
import type { ListenerMessage, SocketMessage, SocketThreadData } from './socket-messages';

async function drain({ options, unreadBatches }: SocketThreadData, parent: MessagePort): Promise<void> {
  const drops: { count?: () => number; told: number } = { told: 0 };
  const queue = new BatchQueue((batch) => {
    const dropped = (drops.count?.() ?? 0) - drops.told;
    drops.told += dropped;
    parent.postMessage({ ...batch, dropped } satisfies SocketMessage, [batch.memory]);
  }, unreadBatches);
  const socket = await listenInBulk(options, queue.add);
  drops.count = await socket.openDropCounter();
  parent.postMessage({ port: socket.port, bufferBytes: socket.bufferBytes } satisfies SocketMessage);
  await new Promise<void>((ended) => {
    parent.on('message', (message: ListenerMessage) => (message === 'close' ? ended() : queue.takeBack(message)));
  });
  await socket.close();
  queue.flush();
  parent.unref();
}

// A rejection reaches the listener as the worker's error.
if (parentPort) void drain(workerData as SocketThreadData, parentPort);
