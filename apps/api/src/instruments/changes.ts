// Finds what has changed in the tables since the last look. Any process may have written them.
import { NotificationRow, OF_XMB } from '@bmsc/platform';
import { showNotification } from '@bmsc/xmb-format';
import { Any, type EntityManager } from 'typeorm';

/** Of one provider in one look. The rest come with the next. */
const MOST_NOTIFICATIONS = 500;

export type LiveEvent = [name: string, data: object];

interface Seen {
  id: number;
  provider: string;
  version: number;
  'session-state'?: string;
}

const PROVIDER = 'JOIN providers ON providers.id = provider_id';
const QUERIES = {
  service: `SELECT services.id, name AS provider, version FROM services ${PROVIDER}`,
  session: `SELECT sessions.id, name AS provider, version, service_id AS "service-res-id", bearer_id AS bearer,
              state AS "session-state" FROM sessions ${PROVIDER}`,
};

export class Changes {
  private readonly seen = new Map<string, Map<number, Seen>>();
  /** Notifications commit in the order of their ids only within a provider. */
  private readonly lastOfProvider: Record<number, number> = {};
  private lastAtStart?: number;

  constructor(private readonly db: EntityManager) {}

  /** The first look finds nothing. */
  async look(tell: (event: LiveEvent) => void): Promise<void> {
    for (const [name, query] of Object.entries(QUERIES)) {
      const now = new Map((await this.db.query<Seen[]>(query)).map((row) => [row.id, row]));
      const before = this.seen.get(name) ?? now;
      this.seen.set(name, now);
      for (const [id, row] of now) {
        const old = before.get(id);
        if (old?.version === row.version && old['session-state'] === row['session-state']) continue;
        tell([name, { change: old ? 'updated' : 'created', ...row }]);
      }
      for (const [id, row] of before) if (!now.has(id)) tell([name, { change: 'deleted', ...row }]);
    }
    await this.notifications(tell);
  }

  private async notifications(tell: (event: LiveEvent) => void): Promise<void> {
    const { db } = this;
    this.lastAtStart ??= (
      await db.query<{ id: number }[]>('SELECT coalesce(max(id), 0) AS id FROM notifications')
    )[0].id;
    const found = await db.query<{ id: number; name: string }[]>(
      `SELECT fresh.id, providers.name FROM providers, LATERAL (
         SELECT id FROM notifications WHERE provider_id = providers.id AND subscription_id = ${OF_XMB}
           AND id > coalesce(($1::jsonb ->> providers.id::text)::bigint, $2) ORDER BY id LIMIT ${MOST_NOTIFICATIONS}) AS fresh`,
      [this.lastOfProvider, this.lastAtStart],
    );
    if (found.length === 0) return;
    const providers = new Map(found.map(({ id, name }) => [id, name]));
    for (const row of await db.find(NotificationRow, {
      where: { id: Any([...providers.keys()]) },
      order: { id: 'ASC' },
    })) {
      this.lastOfProvider[row.providerId] = row.id;
      tell(['notification', { provider: providers.get(row.id), ...showNotification(row) }]);
    }
  }
}
