// Samples this sender's bearers each second, publishes that while somebody watches, and answers the api role's questions.
import type { Tap } from '@bmsc/bearer';
import { type BearerSample, Problem } from '@bmsc/model';
import { describeError, Metrics } from '@bmsc/runtime';
import { Spool } from '@bmsc/spool';
import { type Answers, type PubSubMessages, PgPubSub, type Question, WATCHING_LASTS_MS } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { measureBearers } from './bearer-metrics';
import { Captures } from './captures';
import { Sampler } from './sampler';

export interface Station {
  /** The name under which it holds leases. */
  owner: string;
  tap(bearer: string, tap: Tap): void;
}

type Answer = Answers[keyof Answers];

@Injectable()
export class Telemetry {
  readonly sampler = new Sampler(Date.now());
  private readonly captures: Captures;
  private readonly measure: (sample: BearerSample) => void;
  private readonly replies = new Set<Promise<void>>();
  private timer?: NodeJS.Timeout;
  private watchedUntilMs = 0;
  private publishing = false;

  constructor(
    private readonly pubSub: PgPubSub,
    metrics: Metrics,
    spool: Spool,
  ) {
    this.captures = new Captures(spool);
    this.measure = measureBearers(metrics, this.sampler);
  }

  async start(station: Station): Promise<void> {
    await this.pubSub.subscribe('senders', (message) => this.onMessage(station, message));
    this.schedule();
  }

  async stop(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.captures.stop();
    await Promise.all(this.replies);
  }

  /** On the clock's seconds, so that the samples of all senders line up. */
  private schedule(): void {
    const nowMs = Date.now();
    this.timer = setTimeout(() => this.sample(), (Math.round(nowMs / 1000) + 1) * 1000 - nowMs);
  }

  private sample(): void {
    const samples = this.sampler.sample(Date.now());
    samples.forEach(this.measure);
    this.schedule();
    if (samples.length === 0 || this.publishing || performance.now() > this.watchedUntilMs) return;
    this.publishing = true;
    void this.pubSub.tryPublish('apis', { type: 'samples', samples }).then(() => (this.publishing = false));
  }

  private onMessage(station: Station, message: PubSubMessages['senders']): void {
    if (!this.timer) return;
    if (message.type === 'watching') this.watchedUntilMs = performance.now() + WATCHING_LASTS_MS;
    else if (message.type === 'cancel') this.captures.cancel(message.draft);
    else if (message.owner === station.owner) this.reply(message.id, () => this.answer(station, message.question));
  }

  private answer(station: Station, question: Question): Answer {
    if (question.about === 'capture') {
      const { draft, bounds, bearer } = question;
      const written = this.captures.start(draft, bounds, (tap) => station.tap(String(bearer), tap));
      this.reply(draft, () => written.then(() => null));
      return null;
    }
    this.sampler.read();
    const { history = [], probes = [] } = this.sampler.bearers.get(question.bearer) ?? {};
    return question.about === 'samples' ? history : probes.flatMap(({ fdt }) => fdt ?? []);
  }

  private reply(id: string, answer: () => Answer | Promise<Answer>): void {
    const sent: Promise<void> = new Promise<Answer>((resolve) => resolve(answer()))
      .then(
        (value) => ({ value }),
        (error: unknown) => ({
          refusal: { status: error instanceof Problem ? error.status : 503, detail: describeError(error) },
        }),
      )
      .then((reply) => this.pubSub.tryPublish('apis', { type: 'answer', id, reply }))
      .finally(() => this.replies.delete(sent));
    this.replies.add(sent);
  }
}
