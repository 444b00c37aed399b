// Notifications by push (TS 29.116 8): in order for each service or subscription, each retried until it is answered.
import { Outbound } from '@bmsc/http';
import { HostRefused } from '@bmsc/http-client';
import { roomFor, Workers } from '@bmsc/jobs';
import { backOffMs } from '@bmsc/model';
import { describeError, Environment, Metrics, type Counter, type WorkLoop } from '@bmsc/runtime';
import { OF_XMB, Store, WHILE_UNPUSHED, type PushLine, type UnpushedNotification } from '@bmsc/store';
import { showNotification } from '@bmsc/xmb-format';
import { Injectable } from '@nestjs/common';

const PACE = { everyMs: 1000, whileAny: WHILE_UNPUSHED };
const MAX_LINES_AT_ONCE = 128;
const ANSWER_WITHIN_MS = 5000;
/** Longer than an attempt, so that no other process sends the same notification meanwhile. */
const CLAIM_MS = ANSWER_WITHIN_MS + 2000;
const MAX_BACK_OFF_MS = 30_000;
/** After so many failures the provider is told, by pull, that its URL does not work. */
const FAILURES_TO_REPORT = 4;

/** No pause is that long, so a time further ahead is from before the clock was set back. */
const isDue = (dueMs: number): boolean => dueMs <= Date.now() || dueMs > Date.now() + MAX_BACK_OFF_MS + CLAIM_MS;

@Injectable()
export class NotificationPusher {
  private readonly loop: WorkLoop;
  private readonly draining = new Map<string, { providerId: number; drained: Promise<void> }>();
  private readonly pushes: Counter<'outcome'>;
  private readonly stopping = new AbortController();

  constructor(
    private readonly store: Store,
    private readonly outbound: Outbound,
    private readonly environment: Environment,
    metrics: Metrics,
    workers: Workers,
  ) {
    this.pushes = metrics.counter({
      name: 'bmsc_notification_pushes_total',
      help: 'Attempts to push a notification.',
      labelNames: ['outcome'],
    });
    this.loop = workers.loop({ name: 'notify', wokenBy: 'notify', ...PACE, finish: () => this.finish() }, () =>
      this.pass(),
    );
  }

  private async finish(): Promise<void> {
    this.stopping.abort();
    await Promise.all([...this.draining.values()].map(({ drained }) => drained));
  }

  private async pass(): Promise<number> {
    const heads = await this.store.notificationPushes.lines();
    let nextMs = Infinity;
    for (const { providerId, dueMs, ...line } of heads) {
      const key = `${line.serviceId} ${line.subscriptionId}`;
      const holders = [...this.draining.values()].map((held) => held.providerId);
      if (this.draining.has(key) || roomFor(providerId, holders, MAX_LINES_AT_ONCE) === 0) continue;
      if (!isDue(dueMs)) {
        nextMs = Math.min(nextMs, dueMs);
        continue;
      }
      const drained = this.drain(line)
        .then(this.loop.wake, (err: unknown) => this.environment.log.error({ err, ...line }, 'Pushing failed'))
        .finally(() => this.draining.delete(key));
      this.draining.set(key, { providerId, drained });
    }
    return nextMs;
  }

  /** Only the oldest waiting notification of a line can be claimed, which keeps the order across processes. */
  private async drain(line: PushLine): Promise<void> {
    const { notificationPushes } = this.store;
    while (!this.stopping.signal.aborted) {
      const head = await notificationPushes.oldestOf(line);
      if (!head || !isDue(head.pushDueMs)) return;
      if (!(await notificationPushes.claim(head, Date.now() + CLAIM_MS))) return;
      const failure = await this.post(head).then(
        () => undefined,
        (error: Error) => error,
      );
      const outcome = failure ? 'failed' : 'delivered';
      this.pushes.inc({ outcome });
      const about = { ...line, notificationId: head.id, reason: failure && describeError(failure) };
      this.environment.log.debug(about, `Notification push ${outcome}`);
      if (failure) return this.postpone(head, failure);
      await notificationPushes.delivered(head);
    }
  }

  private async post(notification: UnpushedNotification): Promise<void> {
    const { entitlement } = await this.store.providers.get(notification.providerId);
    const ofXmb = notification.subscriptionId === OF_XMB;
    const response = await this.outbound.send(entitlement, {
      url: notification.pushUrl,
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(ofXmb ? showNotification(notification) : notification.keys),
      http2: !ofXmb,
      idleMs: ANSWER_WITHIN_MS,
      totalMs: ANSWER_WITHIN_MS,
      signal: this.stopping.signal,
    });
    response.on('error', () => undefined).resume();
    if (Math.floor((response.statusCode ?? 0) / 100) !== 2) throw new Error(`it answered ${response.statusCode}`);
  }

  private postpone(notification: UnpushedNotification, failure: Error): Promise<void> {
    const { serviceId, subscriptionId, providerId, pushAttempts } = notification;
    const stopping = this.stopping.signal.aborted;
    const failures = pushAttempts + (stopping ? 0 : 1);
    return this.store.change(async (change) => {
      const pushDueMs = stopping ? 0 : change.nowMs + backOffMs(failures, MAX_BACK_OFF_MS);
      const postponed = await change.notificationPushes.postpone(notification, failures, pushDueMs);
      // The failure of a URL that has been replaced since is no news.
      if (!postponed) return;
      if (stopping || failures !== (failure instanceof HostRefused ? 1 : FAILURES_TO_REPORT)) return;
      const subscription = await change.subscriptions.withId(subscriptionId);
      const consumer = subscription?.properties.nfcInstanceId;
      change.notify({ id: serviceId, providerId }, 'service-badly-configured', {
        fields: [subscriptionId === OF_XMB ? 'notificationUrl' : 'subscriberUrl'],
        reason: `Notifications cannot be pushed${consumer ? ` to ${consumer}` : ''}: ${describeError(failure)}.`,
      });
    });
  }
}
