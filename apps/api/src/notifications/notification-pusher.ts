// Notifications by push (TS 29.116 8): in order for each service or subscription, each retried until it is answered.
import {
  backOffMs,
  describeError,
  Environment,
  Metrics,
  NotificationRow,
  OF_XMB,
  Outbound,
  ProviderRow,
  roomFor,
  Store,
  SubscriptionRow,
  Workers,
  type WorkLoop,
  type Counter,
} from '@bmsc/platform';
import { HostRefused } from '@bmsc/provisioning';
import { showNotification } from '@bmsc/xmb-format';
import { Injectable } from '@nestjs/common';
import { IsNull, Not } from 'typeorm';

const PACE = { everyMs: 1000, whileAny: 'SELECT FROM notifications WHERE push_url IS NOT NULL' };
const MAX_LINES_AT_ONCE = 128;
const ANSWER_WITHIN_MS = 5000;
/** Longer than an attempt, so that no other process sends the same notification meanwhile. */
const CLAIM_MS = ANSWER_WITHIN_MS + 2000;
const MAX_BACK_OFF_MS = 30_000;
/** After so many failures the provider is told, by pull, that its URL does not work. */
const FAILURES_TO_REPORT = 4;

/** The notifications that wait behind each other. */
type Line = Pick<NotificationRow, 'serviceId' | 'subscriptionId'>;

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
    const heads = await this.store.db.query<(Line & { providerId: number; dueMs: number })[]>(
      `SELECT * FROM (SELECT DISTINCT ON (service_id, subscription_id)
         service_id AS "serviceId", subscription_id AS "subscriptionId", provider_id AS "providerId",
         push_due_ms AS "dueMs"
         FROM notifications WHERE push_url IS NOT NULL ORDER BY service_id, subscription_id, id) heads ORDER BY "dueMs"`,
    );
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
  private async drain(line: Line): Promise<void> {
    const { db } = this.store;
    while (!this.stopping.signal.aborted) {
      const head = await db.findOne(NotificationRow, {
        where: { ...line, pushUrl: Not(IsNull()) },
        order: { id: 'ASC' },
      });
      if (!head?.pushUrl || !isDue(head.pushDueMs)) return;
      const due = { id: head.id, pushUrl: head.pushUrl, pushDueMs: head.pushDueMs };
      if (!(await db.update(NotificationRow, due, { pushDueMs: Date.now() + CLAIM_MS })).affected) return;
      const failure = await this.post(head, head.pushUrl).then(
        () => undefined,
        (error: Error) => error,
      );
      const outcome = failure ? 'failed' : 'delivered';
      this.pushes.inc({ outcome });
      const about = { ...line, notificationId: head.id, reason: failure && describeError(failure) };
      this.environment.log.debug(about, `Notification push ${outcome}`);
      if (failure) return this.postpone(head, head.pushUrl, failure);
      if (line.subscriptionId === OF_XMB) await db.update(NotificationRow, head.id, { pushUrl: null });
      else await db.delete(NotificationRow, head.id);
    }
  }

  private async post(notification: NotificationRow, url: string): Promise<void> {
    const { entitlement } = await this.store.db.findOneByOrFail(ProviderRow, { id: notification.providerId });
    const ofXmb = notification.subscriptionId === OF_XMB;
    const response = await this.outbound.send(entitlement, {
      url,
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

  private postpone(
    { id, serviceId, subscriptionId, providerId, pushAttempts }: NotificationRow,
    pushUrl: string,
    failure: Error,
  ): Promise<void> {
    const stopping = this.stopping.signal.aborted;
    const failures = pushAttempts + (stopping ? 0 : 1);
    return this.store.change(async (change) => {
      const pushDueMs = stopping ? 0 : change.nowMs + backOffMs(failures, MAX_BACK_OFF_MS);
      const postponed = await change.db.update(NotificationRow, { id, pushUrl }, { pushAttempts: failures, pushDueMs });
      // The failure of a URL that has been replaced since is no news.
      if (!postponed.affected) return;
      if (stopping || failures !== (failure instanceof HostRefused ? 1 : FAILURES_TO_REPORT)) return;
      const subscription = await change.db.findOneBy(SubscriptionRow, { id: subscriptionId });
      const consumer = subscription?.properties.nfcInstanceId;
      change.notify({ id: serviceId, providerId }, 'service-badly-configured', {
        fields: [subscriptionId === OF_XMB ? 'notificationUrl' : 'subscriberUrl'],
        reason: `Notifications cannot be pushed${consumer ? ` to ${consumer}` : ''}: ${describeError(failure)}.`,
      });
    });
  }
}
