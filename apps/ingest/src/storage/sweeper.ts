// Frees the spool of objects that no file refers to any more, and whose repair window has closed.
import { Environment, JumpDetector, Spool, Store, WorkLoop } from '@bmsc/platform';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { removeOldWindows } from '../streaming/old-windows';

const EVERY_MS = 10_000;
const ABANDONED_AFTER_MS = 10 * 60_000;
/** A batch holds its locks in a transaction that sends no query meanwhile, which PostgreSQL allows for a few seconds. */
const BATCH = 20;
/** A terminated session keeps the bytes of its files for this long. */
const KEPT_AFTER_END_MS = 3_600_000;

async function unreferenced(db: EntityManager, hashes: string[]): Promise<string[]> {
  const rows = await db.query<{ hash: string }[]>(
    `SELECT hash FROM unnest($1::text[]) AS spooled (hash)
     WHERE NOT EXISTS (SELECT FROM files WHERE content ->> 'hash' = hash)
       AND NOT EXISTS (SELECT FROM files WHERE encoded ->> 'hash' = hash)
       AND NOT EXISTS (SELECT FROM files WHERE transcoded -> 'content' ->> 'hash' = hash)
       AND NOT EXISTS (SELECT FROM aired_objects AS aired WHERE aired.hash = spooled.hash)
       AND NOT EXISTS (SELECT FROM sach WHERE hash IN (content ->> 'hash', encoded ->> 'hash'))`,
    [hashes],
  );
  return rows.map(({ hash }) => hash);
}

@Injectable()
export class Sweeper implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly loop: WorkLoop;
  private readonly clock = new JumpDetector();
  private jumpedMs = -Infinity;
  private suspects = new Set<string>();

  constructor(
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly environment: Environment,
  ) {
    this.loop = new WorkLoop(environment.log.child({ loop: 'sweep' }), EVERY_MS, () => this.pass());
  }

  onApplicationBootstrap(): void {
    this.loop.wake();
  }

  onModuleDestroy(): Promise<void> {
    return this.loop.stop();
  }

  private async pass(): Promise<void> {
    await this.store.db.query(
      `UPDATE files SET content = NULL, transcoded = NULL, encoded = NULL,
         entry = coalesce(entry, '{}') || jsonb_build_object('sizeBytes', content -> 'size')
       FROM sessions
       WHERE sessions.id = session_id AND state = 'Session Terminated' AND state_since_ms < $1 AND content IS NOT NULL`,
      [Date.now() - KEPT_AFTER_END_MS],
    );
    await this.store.db.query(
      `DELETE FROM aired_objects WHERE ctid IN (SELECT ctid FROM aired_objects WHERE until_ms < $1 FOR UPDATE SKIP LOCKED)`,
      [Date.now()],
    );
    const unused = await unreferenced(this.store.db, await this.spool.hashes());
    // An object goes at the second pass that finds it unused: a sender may have queued it just before the first.
    const doomed = unused.filter((candidate) => this.suspects.has(candidate));
    for (let start = 0; start < doomed.length; start += BATCH) {
      const hashes = doomed.slice(start, start + BATCH);
      await this.store.change(async (change) => {
        await change.lock('object', ...hashes);
        await Promise.all((await unreferenced(change.db, hashes)).map((hash) => this.spool.remove(hash)));
      });
    }
    this.suspects = new Set(unused);
    if (this.clock.hasJumped(Date.now())) this.jumpedMs = performance.now();
    // After a jump forwards, the drafts of running uploads look old too.
    if (performance.now() - this.jumpedMs > ABANDONED_AFTER_MS)
      await this.spool.removeDraftsBefore(Date.now() - ABANDONED_AFTER_MS);
    await removeOldWindows(this.store.db, this.environment.settings);
  }
}
