// The notifications' rows. `UnitOfWork.notify` makes them.
import type { EventName, Field } from '@bmsc/model';
import { IsNull, JsonContains, MoreThan, Not, type EntityManager } from 'typeorm';
import { NotificationRow, type SessionRow } from '../entities';

/** The `subscriptionId` of the notifications of xMB. */
export const OF_XMB = 0;

export class NotificationRepository {
  constructor(private readonly db: EntityManager) {}

  wasToldSince(
    { serviceId, id }: Pick<SessionRow, 'serviceId' | 'id'>,
    name: EventName,
    sinceMs: number,
  ): Promise<boolean> {
    return this.db.existsBy(NotificationRow, { serviceId, sessionId: id, name, dateMs: MoreThan(sinceMs) });
  }

  /** Whether a `session-badly-configured` has named the field since then. */
  wasBlamedSince(
    { serviceId, id }: Pick<SessionRow, 'serviceId' | 'id'>,
    field: Field,
    sinceMs: number,
  ): Promise<boolean> {
    const told = { name: 'session-badly-configured', keys: JsonContains({ fields: [field] }) } as const;
    return this.db.existsBy(NotificationRow, { serviceId, sessionId: id, dateMs: MoreThan(sinceMs), ...told });
  }

  /** What waits to be pushed goes to this URL, at once. With null it is not pushed. */
  async redirect(serviceId: number, subscriptionId: number, pushUrl: string | null): Promise<void> {
    const waiting = { serviceId, subscriptionId, pushUrl: Not(IsNull()) };
    await this.db.update(NotificationRow, waiting, { pushUrl, pushDueMs: 0, pushAttempts: 0 });
  }
}
