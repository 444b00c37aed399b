// Long polling (TS 29.116 5.2.4.2.1). One statement looks for all who wait, so any process may write what they wait for.
import { Environment, OF_XMB, Store, Workers, WorkLoop } from '@bmsc/platform';
import { Injectable } from '@nestjs/common';

const LOOK_EVERY_MS = 100;

/** The notifications of a provider, or of one of its services, that are newer than `after`. */
export interface Awaited {
  providerId: number;
  serviceId?: number;
  after: number;
}

interface Waiter extends Awaited {
  end(found: boolean): void;
}

/** The two cases stand apart so that each uses its own index. */
const FOUND = `
  SELECT place::int - 1 AS index FROM unnest($1::int[], $2::int[], $3::bigint[])
    WITH ORDINALITY AS awaited (provider, service, after, place)
  WHERE (CASE WHEN service IS NULL
    THEN (SELECT id FROM notifications WHERE provider_id = provider AND id > after AND subscription_id = ${OF_XMB}
          ORDER BY id LIMIT 1)
    ELSE (SELECT id FROM notifications WHERE service_id = service AND id > after AND subscription_id = ${OF_XMB}
          AND provider_id = provider ORDER BY id LIMIT 1) END) IS NOT NULL`;

@Injectable()
export class NotificationWatch {
  private readonly waiters = new Set<Waiter>();
  /** Only while somebody waits. */
  private loop?: WorkLoop;

  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    workers: Workers,
  ) {
    workers.add(this);
  }

  /** False when the time is over, the caller has gone or the server is stopping. */
  wait(awaited: Awaited, waitMs: number, gone: AbortSignal): Promise<boolean> {
    if (gone.aborted) return Promise.resolve(false);
    return new Promise((resolve) => {
      const giveUp = (): void => waiter.end(false);
      const timer = setTimeout(giveUp, waitMs);
      const waiter: Waiter = {
        ...awaited,
        end: (found) => {
          clearTimeout(timer);
          gone.removeEventListener('abort', giveUp);
          this.waiters.delete(waiter);
          if (this.waiters.size === 0) void this.stopLooking();
          resolve(found);
        },
      };
      gone.addEventListener('abort', giveUp);
      this.waiters.add(waiter);
      if (this.loop) return;
      this.loop = new WorkLoop(this.environment.log.child({ loop: 'long-poll' }), LOOK_EVERY_MS, () => this.look());
      this.loop.wake();
    });
  }

  stop(): void {
    for (const waiter of this.waiters) waiter.end(false);
  }

  private async stopLooking(): Promise<void> {
    const { loop } = this;
    this.loop = undefined;
    await loop?.stop();
  }

  private async look(): Promise<void> {
    // The ports close before the modules do, and would wait for these requests and then cut them off.
    if (this.environment.phase === 'stopping') return this.stop();
    const waiters = [...this.waiters];
    const found = await this.store.db.query<{ index: number }[]>(FOUND, [
      waiters.map(({ providerId }) => providerId),
      waiters.map(({ serviceId }) => serviceId ?? null),
      waiters.map(({ after }) => after),
    ]);
    for (const { index } of found) waiters[index].end(true);
  }
}
