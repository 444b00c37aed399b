// Wake-up calls between the roles, as BullMQ jobs and events. They carry no facts, so a lost one costs a delay only.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Counter, describeError, type Log, type Metrics } from '@bmsc/runtime';
import type { Topic, Waker } from '@bmsc/store';
import type { Part, QueueBackend } from './queue-backend';

const AIR = 'air';
const MAX_SESSIONS_PENDING = 10_000;
const CLOSE_WAIT_MS = 1000;
const WARN_EVERY_MS = 30_000;

export class WakeUps implements Waker {
  private readonly parts = new Set<Part>();
  private readonly senders = new Map<string, () => void>();
  private readonly sessionsToAir = new Set<number>();
  private readonly calls: Counter<'queue' | 'outcome'>;
  private readonly errors: Counter<never>;
  private warnedMs = 0;
  private closed = false;

  constructor(
    private readonly backend: QueueBackend,
    private readonly log: Log,
    metrics: Metrics,
  ) {
    this.calls = metrics.counter({
      name: 'bmsc_queue_jobs_total',
      help: 'Wake-up calls sent to each queue, and received from it.',
      labelNames: ['queue', 'outcome'],
    });
    this.errors = metrics.counter({ name: 'bmsc_queue_errors_total', help: 'Failures to reach the queues.' });
  }

  wake(topic: Topic): void {
    // One waiting job is enough, and a queue whose role is not running must not grow.
    const options = {
      removeOnComplete: true,
      removeOnFail: true,
      deduplication: { id: topic, keepLastIfActive: true },
    };
    this.send(
      topic,
      () => this.backend.queue(topic),
      (queue) => queue.add(topic, {}, options),
    );
  }

  /** Every sender hears this, because any of them may own the session's bearer. */
  air(sessionId: number): void {
    if (this.sessionsToAir.size < MAX_SESSIONS_PENDING) this.sessionsToAir.add(sessionId);
    this.send(
      AIR,
      () => this.backend.publisher(AIR),
      (publisher) => {
        const sessions = [...this.sessionsToAir].join(',');
        this.sessionsToAir.clear();
        return publisher.publishEvent({ eventName: 'changed', sessions }, 100);
      },
    );
  }

  async onWake(topic: Topic, listener: () => void): Promise<void> {
    const handle = (): Promise<void> => {
      this.calls.inc({ queue: topic, outcome: 'received' });
      return Promise.resolve(listener());
    };
    await this.start(this.backend.worker(topic, handle));
  }

  async onAir(listener: (sessionIds: number[]) => void): Promise<void> {
    const subscriber = this.backend.subscriber(AIR);
    subscriber.on('changed', ({ sessions }: { sessions: string }) => {
      this.calls.inc({ queue: AIR, outcome: 'received' });
      listener(String(sessions).split(',').map(Number));
    });
    await this.start(subscriber);
  }

  async close(): Promise<void> {
    this.closed = true;
    const closing = Promise.allSettled([...this.parts].map((part) => part.close(true)));
    // With Redis gone, closing would wait for it to come back.
    await Promise.race([closing, sleep(CLOSE_WAIT_MS, undefined, { ref: false })]);
    this.backend.disconnect();
  }

  /** Keeps at most one call of a name on its way; those made meanwhile become a single one after it. */
  private send<Used extends Part>(name: string, open: () => Used, deliver: (part: Used) => Promise<unknown>): void {
    if (this.closed) return;
    let sender = this.senders.get(name);
    if (!sender) {
      let part: Used | undefined;
      let wanted = false;
      let busy = false;
      const drain = async (): Promise<void> => {
        for (busy = true; wanted && !this.closed;) {
          wanted = false;
          try {
            part ??= await this.start(open());
            // The calls made during the start are part of this one.
            wanted = false;
            await deliver(part);
            this.calls.inc({ queue: name, outcome: 'sent' });
          } catch (error) {
            this.warn(error);
          }
        }
        busy = false;
      };
      sender = (): void => {
        wanted = true;
        if (!busy) void drain();
      };
      this.senders.set(name, sender);
    }
    sender();
  }

  /**
   * On PostgreSQL, a part whose first connection failed gives that error for good, and a worker then asks again
   * without ever yielding to the event loop. So it is closed.
   */
  private async start<Started extends Part>(part: Started): Promise<Started> {
    part.on('error', this.warn);
    this.parts.add(part);
    try {
      await part.waitUntilReady();
      return part;
    } catch (error) {
      this.parts.delete(part);
      await part.close(true).catch(this.warn);
      throw error;
    }
  }

  private readonly warn = (error: unknown): void => {
    this.errors.inc();
    if (this.closed || Date.now() - this.warnedMs < WARN_EVERY_MS) return;
    this.warnedMs = Date.now();
    this.log.warn(`The queues are out of reach, so work is picked up with a delay: ${describeError(error)}`);
  };
}
