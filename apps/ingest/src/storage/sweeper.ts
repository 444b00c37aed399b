// Frees the spool of objects that no file refers to any more, and whose repair window has closed.
import { Workers } from '@bmsc/jobs';
import { Environment, JumpDetector } from '@bmsc/runtime';
import { Spool } from '@bmsc/spool';
import { Store, WHILE_GIVEN_UP } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { removeOldWindows } from './old-windows';

const EVERY_MS = 10_000;
const GIVEN_UP_PACE = { everyMs: 1000, whileAny: WHILE_GIVEN_UP };
/** By then two passes have dropped an object that a file let go of. */
const FORMER_MS = 3 * EVERY_MS;
const ABANDONED_AFTER_MS = 10 * 60_000;
/** A batch holds its locks in a transaction that sends no query meanwhile, which PostgreSQL allows for a few seconds. */
const BATCH = 20;
/** A terminated session keeps the bytes of its files for this long. */
const KEPT_AFTER_END_MS = 3_600_000;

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
    await this.removeUnreferenced(await this.store.holdings.takeGivenUp());
  }

  private async removeUnreferenced(candidates: string[]): Promise<void> {
    for (let start = 0; start < candidates.length; start += BATCH) {
      const hashes = candidates.slice(start, start + BATCH);
      await this.store.change(async (change) => {
        await change.lock('object', ...hashes);
        await Promise.all((await change.holdings.unreferenced(hashes)).map((hash) => this.spool.remove(hash)));
      });
    }
  }

  private purge(sessionId: number): Promise<void> {
    return this.store.change(async (change) => {
      const session = await change.lockSession(sessionId);
      if (session) await change.objects.applyToAll(session, { type: 'purged' });
      await change.sources.dropContent(sessionId);
    });
  }

  private async pass(): Promise<void> {
    const { holdings, claims } = this.store;
    for (const id of await holdings.endedHolders(Date.now() - KEPT_AFTER_END_MS)) await this.purge(id);
    await holdings.closeRepairWindows(Date.now());
    await holdings.forgetSpentInstances();
    await claims.deleteLapsed();
    const unused = await holdings.unreferenced(await this.spool.hashes());
    // An object goes at the second pass that finds it unused: a sender may have queued it just before the first.
    await this.removeUnreferenced(unused.filter((candidate) => this.suspects.has(candidate)));
    await holdings.forgetFormer(FORMER_MS);
    this.suspects = new Set(unused);
    if (this.clock.hasJumped(Date.now())) this.jumpedMs = performance.now();
    // After a jump forwards, the drafts of running uploads look old too.
    if (performance.now() - this.jumpedMs > ABANDONED_AFTER_MS)
      await this.spool.removeDraftsBefore(Date.now() - ABANDONED_AFTER_MS);
    await removeOldWindows(this.store, this.environment.settings);
  }
}
