// Bounds the tables that grow by themselves: notifications, by age and by number, and expired tokens, links and nonces.
import { NONCE_LIFETIME_MS } from '@bmsc/http';
import { Workers } from '@bmsc/jobs';
import { Environment } from '@bmsc/runtime';
import { Store, WHILE_NOTIFICATIONS_KEPT } from '@bmsc/store';
import { Injectable } from '@nestjs/common';

const PACE = { everyMs: 10_000, whileAny: WHILE_NOTIFICATIONS_KEPT };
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
    const { notificationFeed, tokens, credentials, signIns } = this.store;
    const { notificationRetentionHours, notificationLimit } = this.environment.settings;
    const lastId = await notificationFeed.lastId();
    await notificationFeed.deleteOlderThan(Date.now() - notificationRetentionHours * HOUR_MS);
    await notificationFeed.keepNewest(notificationLimit, this.checkedId);
    this.checkedId = lastId;
    // Kept for a while, so that its holder is told "expired" and not "unknown".
    await tokens.deleteExpiredBefore(Date.now() - HOUR_MS);
    // Kept for a while too, so that a process whose clock is behind still sees a replay.
    await credentials.forgetNoncesExpiredBefore(Date.now() - NONCE_LIFETIME_MS);
    await signIns.deleteLinksExpiredBefore(Date.now());
  }
}
