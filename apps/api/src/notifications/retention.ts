// Bounds the tables that grow by themselves: notifications, by age and by number, and expired tokens, links and nonces.
import { Environment, NONCE_LIFETIME_MS, Store, Workers } from '@bmsc/platform';
import { Injectable } from '@nestjs/common';

const PACE = { everyMs: 10_000, whileAny: 'SELECT FROM notifications' };
const HOUR_MS = 3_600_000;

@Injectable()
export class Retention {
  /** Only services with a newer notification than this can have passed the limit. */
  private checkedId = 0;

  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    workers: Workers,
  ) {
    workers.loop({ name: 'retention', ...PACE }, () => this.pass());
  }

  private async pass(): Promise<void> {
    const { db } = this.store;
    const { notificationRetentionHours, notificationLimit } = this.environment.settings;
    const [{ lastId }] = await db.query<{ lastId: number }[]>(
      'SELECT coalesce(max(id), 0) AS "lastId" FROM notifications',
    );
    await db.query('DELETE FROM notifications WHERE date_ms < $1', [Date.now() - notificationRetentionHours * HOUR_MS]);
    // Unless it is materialized, PostgreSQL may seek a service's last id anew for each of its rows.
    await db.query(
      `WITH excess AS MATERIALIZED (
         SELECT service_id, (SELECT id FROM notifications WHERE service_id = busy.service_id
                             ORDER BY id DESC OFFSET $2 LIMIT 1) AS last_dropped
         FROM (SELECT DISTINCT service_id FROM notifications WHERE id > $1) busy)
       DELETE FROM notifications USING excess WHERE notifications.service_id = excess.service_id AND id <= last_dropped`,
      [this.checkedId, notificationLimit],
    );
    this.checkedId = lastId;
    // Kept for a while, so that its holder is told "expired" and not "unknown".
    await db.query('DELETE FROM tokens WHERE expires_ms < $1', [Date.now() - HOUR_MS]);
    // Kept for a while too, so that a process whose clock is behind still sees a replay.
    await db.query('DELETE FROM digest_uses WHERE expires_ms < $1', [Date.now() - NONCE_LIFETIME_MS]);
    await db.query('DELETE FROM console_links WHERE expires_ms < $1', [Date.now()]);
  }
}
