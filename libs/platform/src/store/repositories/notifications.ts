// The notifications' rows. `Change.notify` makes them.
import type { EventName } from '@bmsc/provisioning';
import { MoreThan, type EntityManager } from 'typeorm';
import { NotificationRow, type SessionRow } from '../entities';

export class NotificationRepository {
  constructor(private readonly db: EntityManager) {}

  wasToldSince(
    { serviceId, id }: Pick<SessionRow, 'serviceId' | 'id'>,
    name: EventName,
    sinceMs: number,
  ): Promise<boolean> {
    return this.db.existsBy(NotificationRow, { serviceId, sessionId: id, name, dateMs: MoreThan(sinceMs) });
  }
}
