// Finds what has changed in the tables since the last look. Any process may have written them.
import type { ResourceVersion, Store } from '@bmsc/store';
import { showNotification } from '@bmsc/xmb-format';

/** Of one provider in one look. The rest come with the next. */
const MOST_NOTIFICATIONS = 500;

export type LiveEvent = [name: string, data: object];

export class Changes {
  private readonly seen = new Map<string, Map<number, ResourceVersion>>();
  /** Notifications commit in the order of their ids only within a provider. */
  private readonly lastOfProvider: Record<number, number> = {};
  private lastAtStart?: number;

  constructor(private readonly store: Store) {}

  /** The first look finds nothing. */
  async look(tell: (event: LiveEvent) => void): Promise<void> {
    this.compare('service', await this.store.overview.serviceVersions(), tell);
    this.compare('session', await this.store.overview.sessionVersions(), tell);
    await this.notifications(tell);
  }

  private compare(name: string, rows: ResourceVersion[], tell: (event: LiveEvent) => void): void {
    const now = new Map(rows.map((row) => [row.id, row]));
    const before = this.seen.get(name) ?? now;
    this.seen.set(name, now);
    for (const [id, row] of now) {
      const old = before.get(id);
      if (old?.version === row.version && old['session-state'] === row['session-state']) continue;
      tell([name, { change: old ? 'updated' : 'created', ...row }]);
    }
    for (const [id, row] of before) if (!now.has(id)) tell([name, { change: 'deleted', ...row }]);
  }

  private async notifications(tell: (event: LiveEvent) => void): Promise<void> {
    const feed = this.store.notificationFeed;
    this.lastAtStart ??= await feed.lastId();
    const found = await feed.newOfAllProviders(this.lastOfProvider, this.lastAtStart, MOST_NOTIFICATIONS);
    for (const { provider, notification } of found) {
      this.lastOfProvider[notification.providerId] = notification.id;
      tell(['notification', { provider, ...showNotification(notification) }]);
    }
  }
}
