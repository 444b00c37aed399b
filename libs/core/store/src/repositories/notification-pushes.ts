// The notifications that still have to be pushed, and the pusher's claims on them.
import { IsNull, Not, type EntityManager } from 'typeorm';
import { NotificationRow } from '../entities';
import { OF_XMB } from './notifications';

export const WHILE_UNPUSHED = 'SELECT FROM notifications WHERE push_url IS NOT NULL';

/** The notifications that wait behind each other. */
export type PushLine = Pick<NotificationRow, 'serviceId' | 'subscriptionId'>;

export type UnpushedNotification = NotificationRow & { pushUrl: string };

export class NotificationPushRepository {
  constructor(private readonly db: EntityManager) {}

  /** In the order in which their oldest notifications are due. */
  lines(): Promise<(PushLine & { providerId: number; dueMs: number })[]> {
    return this.db.query(
      `SELECT * FROM (SELECT DISTINCT ON (service_id, subscription_id)
         service_id AS "serviceId", subscription_id AS "subscriptionId", provider_id AS "providerId",
         push_due_ms AS "dueMs"
         FROM notifications WHERE push_url IS NOT NULL ORDER BY service_id, subscription_id, id) heads ORDER BY "dueMs"`,
    );
  }

  async oldestOf({ serviceId, subscriptionId }: PushLine): Promise<UnpushedNotification | null> {
    const where = { serviceId, subscriptionId, pushUrl: Not(IsNull()) };
    return (await this.db.findOne(NotificationRow, { where, order: { id: 'ASC' } })) as UnpushedNotification | null;
  }

  /** False if another process has claimed it, or its URL has changed, since it was read. */
  async claim({ id, pushUrl, pushDueMs }: UnpushedNotification, untilMs: number): Promise<boolean> {
    const { affected } = await this.db.update(NotificationRow, { id, pushUrl, pushDueMs }, { pushDueMs: untilMs });
    return Boolean(affected);
  }

  /** One of xMB stays, to be pulled. */
  async delivered({ id, subscriptionId }: UnpushedNotification): Promise<void> {
    if (subscriptionId === OF_XMB) await this.db.update(NotificationRow, id, { pushUrl: null });
    else await this.db.delete(NotificationRow, id);
  }

  /** False if its URL has changed since it was read. */
  async postpone({ id, pushUrl }: UnpushedNotification, pushAttempts: number, pushDueMs: number): Promise<boolean> {
    const { affected } = await this.db.update(NotificationRow, { id, pushUrl }, { pushAttempts, pushDueMs });
    return Boolean(affected);
  }
}
