// One transaction, with the notifications and wake-up calls that belong to it.
import {
  EVENT_OF_MESSAGE,
  passesFilter,
  statusReport,
  type EventFacts,
  type EventName,
  type StatusEvent,
} from '@bmsc/model';
import { Any, type EntityManager } from 'typeorm';
import { NotificationRow, ServiceRow, SessionRow, SubscriptionRow } from './entities';
import { insertMany } from './insert-many';
import type { JournalEntry } from './journal';
import { LOCK_SPACES } from './locks';
import { OF_XMB, Repositories } from './repositories';
import { ObjectRepository } from './repositories/objects';
import type { SessionLines } from './session-lines';
import type { Topic } from './waker';

/** A session, or a service. */
export type Source = Pick<SessionRow, 'providerId' | 'serviceId' | 'id'> | Pick<ServiceRow, 'providerId' | 'id'>;

export const FOR_UPDATE = { mode: 'for_no_key_update' } as const;

type NewNotification = Omit<NotificationRow, 'id'>;
type Pending = Omit<NewNotification, 'pushUrl'> & { event?: StatusEvent };

/** Another transaction has committed something that this one had to know. The store runs it again. */
export class Overtaken extends Error {}

export class UnitOfWork extends Repositories {
  readonly nowMs = Date.now();
  readonly objects = new ObjectRepository(this.db, this);
  readonly topics = new Set<Topic>();
  readonly sessionsToAir = new Set<number>();
  /** Logged and counted once the transaction has committed. */
  readonly journal: JournalEntry[] = [];
  private unwritten: Pending[] = [];
  private readonly checks: (() => Promise<void>)[] = [];

  constructor(
    db: EntityManager,
    private readonly lines: SessionLines,
  ) {
    super(db);
  }

  /** Several keys are taken in one order by everyone. With none it is the lock of the whole space. */
  async lock(space: keyof typeof LOCK_SPACES, ...keys: (number | string)[]): Promise<void> {
    await this.db.query('SELECT pg_advisory_xact_lock($1, hashtext(key)) FROM unnest($2::text[]) AS key', [
      LOCK_SPACES[space],
      keys.length > 0 ? [...new Set(keys.map(String))].sort() : ['0'],
    ]);
  }

  /** Whoever changes a session or its files holds this lock. */
  lockSession(id: number): Promise<SessionRow | null> {
    return this.lines.pass(
      id,
      () => this.db.findOne(SessionRow, { where: { id }, lock: FOR_UPDATE }),
      async () => (await this.sessions.lockFree([id])).at(0),
    );
  }

  /**
   * For a change that takes of what all providers share. `check` runs last, under the allocation lock, and so sees all
   * that others have taken. It must only read, and may refuse the change or throw `Overtaken`.
   */
  confirm(check: () => Promise<void>): void {
    this.checks.push(check);
  }

  /** The store calls it, and commits next. */
  async finish(): Promise<void> {
    await this.writeNotifications();
    if (this.checks.length > 0) await this.lock('allocation');
    for (const check of this.checks) await check();
  }

  /** Wakes a worker, once the transaction has committed. */
  wake(topic: Topic): void {
    this.topics.add(topic);
  }

  /** Tells the senders, once the transaction has committed, that a session or its files changed. */
  air(sessionId: number): void {
    this.sessionsToAir.add(sessionId);
  }

  /** `event` is what the session's Nmbstf subscribers are told. */
  notify<Name extends EventName>(
    source: Source,
    name: Name,
    facts: EventFacts[Name],
    event: StatusEvent | undefined = EVENT_OF_MESSAGE[name],
  ): void {
    const [serviceId, sessionId] = 'serviceId' in source ? [source.serviceId, source.id] : [source.id, null];
    const { providerId } = source;
    this.journal.push({ event: name, serviceId, sessionId, keys: facts });
    this.unwritten.push({
      providerId,
      serviceId,
      sessionId,
      subscriptionId: OF_XMB,
      event,
      name,
      keys: facts,
      dateMs: this.nowMs,
      pushDueMs: 0,
      pushAttempts: 0,
    });
  }

  /** Runs by itself before the commit. Call it earlier only to delete a service, which holds the push URL. */
  async writeNotifications(): Promise<void> {
    const pending = this.unwritten;
    if (pending.length === 0) return;
    this.unwritten = [];
    // The lock comes before the push URLs are read, because whoever changes one holds it too.
    await this.lock('notifications', ...pending.map(({ providerId }) => providerId));
    const services = await this.db.findBy(ServiceRow, {
      id: Any([...new Set(pending.map(({ serviceId }) => serviceId))]),
    });
    const configOf = new Map(services.map(({ id, config }) => [id, config]));
    // A provider may have been deleted, with all its services, while its lock was waited for.
    const gone = new Set<number>();
    for (const id of new Set(pending.flatMap((row) => (configOf.has(row.serviceId) ? [] : row.providerId))))
      if (!(await this.providers.find(id))) gone.add(id);
    const rows = pending
      .filter(({ providerId }) => !gone.has(providerId))
      .map((row): NewNotification => {
        const service = configOf.get(row.serviceId);
        const wanted = service && passesFilter(service.notificationClasses, row.name);
        return { ...row, pushUrl: (wanted && service.notificationUrl) || null };
      });
    rows.push(...(await this.forSubscribers(pending.filter(({ event }) => event))));
    await insertMany(this.db, NotificationRow, rows);
    if (rows.some(({ pushUrl }) => pushUrl)) this.wake('notify');
  }

  private async forSubscribers(events: Pending[]): Promise<NewNotification[]> {
    if (events.length === 0) return [];
    const subscriptions = await this.db.findBy(SubscriptionRow, {
      sessionId: Any(events.map(({ sessionId }) => sessionId ?? 0)),
    });
    return events.flatMap(({ event, ...row }) =>
      subscriptions.flatMap(({ id: subscriptionId, sessionId, properties }) => {
        const keys = event && sessionId === row.sessionId && statusReport(properties, event, this.nowMs);
        return keys ? [{ ...row, subscriptionId, keys, pushUrl: properties.notifyUri }] : [];
      }),
    );
  }
}
