// The api role's line to the senders, wherever they run: it asks the one that holds a bearer, and hears their samples.
import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { type BearerSample, Problem } from '@bmsc/model';
import {
  type Answers,
  type PubSubMessages,
  PgPubSub,
  type Question,
  type Reply,
  SACH_ID,
  Store,
  WATCHING_LASTS_MS,
} from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { notFound, toId } from '../../http/ids';

export const ANSWER_MS = 10_000;

export interface HeldBearer {
  id: number;
  /** The sender that holds its lease, if one does. */
  owner: string | null;
}

@Injectable()
export class Senders extends EventEmitter<{ samples: [BearerSample[]] }> {
  private readonly awaited = new Map<string, (reply: Reply) => void>();
  private listening?: Promise<void>;
  private toldMs = -Infinity;

  constructor(
    private readonly store: Store,
    private readonly pubSub: PgPubSub,
  ) {
    super();
  }

  async find(name: string): Promise<HeldBearer> {
    const isSach = name === String(SACH_ID);
    const id = toId(name);
    const lease = await this.store.overview.leaseOf(isSach ? 'sach' : 'bearer', id);
    if (!lease && !isSach) throw notFound('bearer', name);
    return { id, owner: lease?.owner ?? null };
  }

  /** Samples come for as long as this is called every second or so. */
  async watch(): Promise<void> {
    await this.listen();
    if (performance.now() - this.toldMs < WATCHING_LASTS_MS / 3) return;
    this.toldMs = performance.now();
    await this.pubSub.publish('senders', { type: 'watching' });
  }

  async ask<Asked extends Question>(owner: string, question: Asked): Promise<Answers[Asked['about']]> {
    await this.listen();
    const id = randomUUID();
    const told = this.pubSub.publish('senders', { type: 'question', id, owner, question });
    const [answer] = await Promise.all([this.answerTo(id, ANSWER_MS), told]);
    return answer as Answers[Asked['about']];
  }

  answerTo(id: string, waitMs: number): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const settle = (reply: Reply): void => {
        clearTimeout(timer);
        this.awaited.delete(id);
        if ('value' in reply) resolve(reply.value);
        else reject(new Problem(reply.refusal.status, reply.refusal.detail));
      };
      const refusal = { status: 503, detail: 'The sender that holds the bearer does not answer.' };
      const timer = setTimeout(() => settle({ refusal }), waitMs).unref();
      this.awaited.set(id, settle);
    });
  }

  /** Ends a capture that nobody waits for any more. */
  cancel(draft: string): void {
    const settle = this.awaited.get(draft);
    if (!settle) return;
    settle({ refusal: { status: 503, detail: 'The capture was cancelled.' } });
    void this.pubSub.tryPublish('senders', { type: 'cancel', draft });
  }

  private listen(): Promise<void> {
    return (this.listening ??= this.pubSub.subscribe('apis', (message) => this.onMessage(message)));
  }

  private onMessage(message: PubSubMessages['apis']): void {
    if (message.type === 'samples') this.emit('samples', message.samples);
    else this.awaited.get(message.id)?.(message.reply);
  }
}
