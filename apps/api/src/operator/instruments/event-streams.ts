// The open streams of server-sent events. The tables are watched, and the senders publish, only while there is one.
import { Authenticator } from '@bmsc/http';
import { Workers } from '@bmsc/jobs';
import { Problem } from '@bmsc/model';
import { Environment, WorkLoop } from '@bmsc/runtime';
import { Store } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import type { Response } from 'express';
import { Changes, type LiveEvent } from './changes';
import { Senders } from './senders';

const LOOK_EVERY_MS = 1000;
const MOST_STREAMS = 64;
/** A reader that is this far behind is cut off. */
const MOST_WAITING_BYTES = 4 * 2 ** 20;
/** Each `clock` event keeps the connection alive, and comes only while the reader's credentials hold. */
const CLOCK_EVERY_MS = 5000;

interface Stream {
  response: Response;
  bearer?: number;
  /** Absent until the tables have been looked at once since it opened. */
  clockAtMs?: number;
}

@Injectable()
export class EventStreams {
  private readonly streams = new Set<Stream>();
  private loop?: WorkLoop;

  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    private readonly authenticator: Authenticator,
    private readonly senders: Senders,
    workers: Workers,
  ) {
    workers.add(this);
    senders.on('samples', (samples) => {
      for (const stream of this.streams) {
        const wanted = samples.filter(({ bearer }) => bearer === (stream.bearer ?? bearer));
        if (wanted.length > 0) this.send(stream, ['samples', wanted]);
      }
    });
  }

  open(response: Response, { bearer, seconds }: { bearer?: number; seconds?: number }): void {
    if (this.streams.size >= MOST_STREAMS) throw new Problem(429, `${MOST_STREAMS} event streams are open already.`);
    if (response.destroyed) return;
    const stream: Stream = { response, bearer };
    const timer = seconds && setTimeout(() => response.end(), seconds * 1000);
    response.on('close', () => {
      clearTimeout(timer);
      this.streams.delete(stream);
      if (this.streams.size === 0) void this.stop();
    });
    response
      .writeHead(200, { 'Content-Type': 'text/event-stream', 'Cache-Control': 'no-store' })
      .write('retry: 1000\n\n');
    this.streams.add(stream);
    if (!this.loop) {
      const changes = new Changes(this.store);
      this.loop = new WorkLoop(this.environment.log.child({ loop: 'events' }), LOOK_EVERY_MS, () => this.pass(changes));
    }
    this.loop.wake();
  }

  async stop(): Promise<void> {
    const { loop } = this;
    this.loop = undefined;
    await loop?.stop();
  }

  private async pass(changes: Changes): Promise<void> {
    const streams = [...this.streams];
    await this.senders.watch();
    await changes.look((event) => streams.forEach((stream) => this.send(stream, event)));
    for (const stream of streams) {
      if (performance.now() < (stream.clockAtMs ?? 0)) continue;
      try {
        await this.authenticator.identify(stream.response.req);
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        stream.response.end();
      }
      stream.clockAtMs = performance.now() + CLOCK_EVERY_MS;
      this.send(stream, ['clock', { 'time-ms': Date.now() }]);
    }
  }

  private send({ response, clockAtMs }: Stream, [name, data]: LiveEvent): void {
    if (clockAtMs === undefined || response.writableEnded) return;
    if (response.writableLength > MOST_WAITING_BYTES) response.destroy();
    else response.write(`event: ${name}\ndata: ${JSON.stringify(data)}\n\n`);
  }
}
