// The sessions' rows.
import type { EntityManager } from 'typeorm';
import { SessionRow } from '../entities';

export class SessionRepository {
  constructor(private readonly db: EntityManager) {}

  find(id: number): Promise<SessionRow | null> {
    return this.db.findOneBy(SessionRow, { id });
  }
}
