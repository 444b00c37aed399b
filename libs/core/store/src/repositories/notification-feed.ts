// The notifications of xMB as they are pulled and waited for, and how long any notification is kept.
import { Any, LessThan, MoreThan, type EntityManager } from 'typeorm';
import { NotificationRow } from '../entities';
import { OF_XMB } from './notifications';

export const WHILE_NOTIFICATIONS_KEPT = 'SELECT FROM notifications';

/** The notifications of a provider, or of one of its services, that are newer than `after`. */
export interface NewerNotifications {
  providerId: number;
  serviceId?: number;
  after: number;
}

export class NotificationFeedRepository {
  constructor(private readonly db: EntityManager) {}

  find(providerId: number, id: number): Promise<NotificationRow | null> {
    return this.db.findOneBy(NotificationRow, { id, providerId, subscriptionId: OF_XMB });
  }

  /** Oldest first. */
  list({ providerId, serviceId, after }: NewerNotifications, limit: number): Promise<NotificationRow[]> {
    return this.db.find(NotificationRow, {
      where: { providerId, ...(serviceId && { serviceId }), subscriptionId: OF_XMB, id: MoreThan(after) },
      order: { id: 'ASC' },
      take: limit,
    });
  }

  /** Those of `awaited` for which there is a notification. The two cases stand apart so that each uses its own index. */
  async whichHaveAny<Awaited extends NewerNotifications>(awaited: Awaited[]): Promise<Awaited[]> {
    const found = await this.db.query<{ index: number }[]>(
      `SELECT place::int - 1 AS index FROM unnest($1::int[], $2::int[], $3::bigint[])
         WITH ORDINALITY AS awaited (provider, service, after, place)
       WHERE (CASE WHEN service IS NULL
         THEN (SELECT id FROM notifications WHERE provider_id = provider AND id > after AND subscription_id = ${OF_XMB}
               ORDER BY id LIMIT 1)
         ELSE (SELECT id FROM notifications WHERE service_id = service AND id > after AND subscription_id = ${OF_XMB}
               AND provider_id = provider ORDER BY id LIMIT 1) END) IS NOT NULL`,
      [
        awaited.map(({ providerId }) => providerId),
        awaited.map(({ serviceId }) => serviceId ?? null),
        awaited.map(({ after }) => after),
      ],
    );
    return found.map(({ index }) => awaited[index]);
  }

  /** Up to `mostEach` of every provider, oldest first: those after its id in `lastIds`, or else after `otherwiseId`. */
  async newOfAllProviders(
    lastIds: Record<number, number>,
    otherwiseId: number,
    mostEach: number,
  ): Promise<{ provider: string; notification: NotificationRow }[]> {
    const found = await this.db.query<{ id: number; name: string }[]>(
      `SELECT fresh.id, providers.name FROM providers, LATERAL (
         SELECT id FROM notifications WHERE provider_id = providers.id AND subscription_id = ${OF_XMB}
           AND id > coalesce(($1::jsonb ->> providers.id::text)::bigint, $2) ORDER BY id LIMIT $3) AS fresh`,
      [lastIds, otherwiseId, mostEach],
    );
    if (found.length === 0) return [];
    const names = Object.fromEntries(found.map(({ id, name }) => [id, name]));
    const where = { id: Any(found.map(({ id }) => id)) };
    const rows = await this.db.find(NotificationRow, { where, order: { id: 'ASC' } });
    return rows.map((notification) => ({ provider: names[notification.id], notification }));
  }

  /** 0 while there is none. */
  async lastId(): Promise<number> {
    const [{ id }] = await this.db.query<{ id: number }[]>('SELECT coalesce(max(id), 0) AS id FROM notifications');
    return id;
  }

  async deleteOlderThan(timeMs: number): Promise<void> {
    await this.db.delete(NotificationRow, { dateMs: LessThan(timeMs) });
  }

  /** Leaves the `count` newest to each service that has one after `checkedId`. */
  async keepNewest(count: number, checkedId: number): Promise<void> {
    // Unless it is materialized, PostgreSQL may seek a service's last id anew for each of its rows.
    await this.db.query(
      `WITH excess AS MATERIALIZED (
         SELECT service_id, (SELECT id FROM notifications WHERE service_id = busy.service_id
                             ORDER BY id DESC OFFSET $2 LIMIT 1) AS last_dropped
         FROM (SELECT DISTINCT service_id FROM notifications WHERE id > $1) busy)
       DELETE FROM notifications USING excess WHERE notifications.service_id = excess.service_id AND id <= last_dropped`,
      [checkedId, count],
    );
  }
}
