// Frees the spool of objects that no file refers to any more, and whose repair window has closed.
import { Environment, JumpDetector, Spool, Store, Workers } from '@bmsc/platform';
import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { removeOldWindows } from '../streaming/old-windows';

const EVERY_MS = 10_000;
const GIVEN_UP_PACE = { everyMs: 1000, whileAny: 'SELECT FROM former_objects WHERE given_up' };
/** By then two passes have dropped an object that a file let go of. */
const FORMER_MS = 3 * EVERY_MS;
const ABANDONED_AFTER_MS = 10 * 60_000;
/** A batch holds its locks in a transaction that sends no query meanwhile, which PostgreSQL allows for a few seconds. */
const BATCH = 20;
/** A terminated session keeps the bytes of its files for this long. */
const KEPT_AFTER_END_MS = 3_600_000;

async function unreferenced(db: EntityManager, hashes: string[]): Promise<string[]> {
  const rows = await db.query<{ hash: string }[]>(
    `SELECT hash FROM unnest($1::text[]) AS spooled (hash)
     WHERE NOT EXISTS (SELECT FROM delivery_objects WHERE content ->> 'hash' = hash)
       AND NOT EXISTS (SELECT FROM delivery_objects WHERE encoded ->> 'hash' = hash)
       AND NOT EXISTS (SELECT FROM delivery_objects WHERE transcoded -> 'content' ->> 'hash' = hash)
       AND NOT EXISTS (SELECT FROM aired_objects AS aired WHERE aired.hash = spooled.hash)
       AND NOT EXISTS (SELECT FROM sach WHERE hash IN (content ->> 'hash', encoded ->> 'hash'))`,
    [hashes],
  );
  return rows.map(({ hash }) => hash);
}

@Injectable()
export class Sweeper {
  private readonly clock = new JumpDetector();
  private jumpedMs = -Infinity;
  private suspects = new Set<string>();

  constructor(
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly environment: Environment,
    workers: Workers,
  ) {
    workers.loop({ name: 'sweep', everyMs: EVERY_MS }, () => this.pass());
    workers.loop({ name: 'sweep', wokenBy: 'sweep', ...GIVEN_UP_PACE }, () => this.dropGivenUp());
  }

  /** Versions that gave way under a storage quota get no second pass. After a failure here, they go as any others do. */
  private async dropGivenUp(): Promise<void> {
    const rows = await this.store.db.query<{ hash: string }[]>(
      'WITH taken AS (DELETE FROM former_objects WHERE given_up RETURNING hash) SELECT DISTINCT hash FROM taken',
    );
    await this.removeUnreferenced(rows.map(({ hash }) => hash));
  }

  private async removeUnreferenced(candidates: string[]): Promise<void> {
    for (let start = 0; start < candidates.length; start += BATCH) {
      const hashes = candidates.slice(start, start + BATCH);
      await this.store.change(async (change) => {
        await change.lock('object', ...hashes);
        await Promise.all((await unreferenced(change.db, hashes)).map((hash) => this.spool.remove(hash)));
      });
    }
  }

  private async pass(): Promise<void> {
    await this.store.db.query(
      `UPDATE delivery_objects SET content = NULL, transcoded = NULL, encoded = NULL,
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
    await this.removeUnreferenced(unused.filter((candidate) => this.suspects.has(candidate)));
    await this.store.db.query(
      `DELETE FROM former_objects WHERE ctid IN (SELECT ctid FROM former_objects
         WHERE NOT given_up AND since < now() - interval '${FORMER_MS} ms' FOR UPDATE SKIP LOCKED)`,
    );
    this.suspects = new Set(unused);
    if (this.clock.hasJumped(Date.now())) this.jumpedMs = performance.now();
    // After a jump forwards, the drafts of running uploads look old too.
    if (performance.now() - this.jumpedMs > ABANDONED_AFTER_MS)
      await this.spool.removeDraftsBefore(Date.now() - ABANDONED_AFTER_MS);
    await removeOldWindows(this.store, this.environment.settings);
  }
}
