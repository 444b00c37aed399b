// BullMQ on Redis, or on PostgreSQL where there is no Redis.
import { describeError, within } from '@bmsc/runtime';
import { WATCHFUL } from '@bmsc/store';
import { createPostgresBackend, Queue, QueueEvents, QueueEventsProducer, withBackend, Worker } from 'bullmq';
import { Redis } from 'ioredis';

const CONNECT_MS = 10_000;
/** How long a worker's request for a job stays open. A job ends it at once. */
const WAIT_SECONDS = 30;

export interface Part {
  on(event: 'error', listener: (error: Error) => void): unknown;
  waitUntilReady(): Promise<unknown>;
  close(force?: boolean): Promise<void>;
}

export interface QueueBackend {
  queue(name: string): Part & { add(name: string, data: object, options: object): Promise<unknown> };
  worker(name: string, handler: () => Promise<void>): Part;
  publisher(name: string): Part & Pick<QueueEventsProducer, 'publishEvent'>;
  subscriber(name: string): Part & NodeJS.EventEmitter;
  disconnect(): void;
}

/**
 * Gives the function that ends a connection together with the duplicates that BullMQ makes of it. A worker that closes
 * while Redis is away may leave its duplicate reconnecting, and that would keep the process alive.
 */
function withDuplicates(connection: Redis): () => void {
  const family = [connection];
  const duplicate: (override?: object) => Redis = connection.duplicate.bind(connection);
  connection.duplicate = (override?: object): Redis => {
    const copy = duplicate(override).on('error', () => undefined);
    family.push(copy);
    return copy;
  };
  return () => {
    for (const member of family) {
      member.options.retryStrategy = null;
      member.disconnect();
    }
  };
}

/** `prefix` keeps installations apart that share one Redis. */
export async function redisBackend(url: string, prefix: string): Promise<QueueBackend> {
  // Disconnecting what BullMQ has closed already sets a timer that nothing clears, which would hold up the exit.
  const connection = new Redis(url, { maxRetriesPerRequest: null, lazyConnect: true, disconnectTimeout: 0 });
  let cause: unknown;
  // Once connected, the queues on this connection report its errors.
  connection.on('error', (error) => (cause ??= error));
  try {
    // What is not Redis may take the connection and never answer.
    await within(CONNECT_MS, connection.connect());
  } catch (error) {
    connection.disconnect();
    throw new Error(`Cannot connect to Redis (redis-url): ${describeError(cause ?? error)}`, { cause: error });
  }
  const options = { connection, prefix };
  return {
    queue: (name) => new Queue(name, { ...options, streams: { events: { maxLen: 100 } } }),
    worker: (name, handler) => new Worker(name, handler, { ...options, drainDelay: WAIT_SECONDS }),
    publisher: (name) => new QueueEventsProducer(name, options),
    subscriber: (name) => new QueueEvents(name, options),
    disconnect: withDuplicates(connection),
  };
}

export function postgresBackend(url: string): QueueBackend {
  const classes = withBackend(createPostgresBackend);
  const options = { connection: { connectionString: url, migrate: true, max: 3, ...WATCHFUL } };
  return {
    queue: (name) => new classes.Queue(name, options),
    worker: (name, handler) => {
      const worker = new classes.Worker(name, handler, { ...options, drainDelay: WAIT_SECONDS });
      // A forced close leaves the timer of the wait for a job running, which would hold up the exit.
      return worker.on('closing', () => void worker.getBackend().disconnectBlocking());
    },
    publisher: (name) => new classes.QueueEventsProducer(name, options),
    subscriber: (name) => new classes.QueueEvents(name, options),
    disconnect: () => undefined,
  };
}
