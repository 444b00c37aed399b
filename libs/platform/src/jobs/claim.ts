// A file that this process has taken up, to fetch, convert or prepare it.
import type { Change } from '../store/change';
import { ObjectRow, type SessionRow } from '../store/entities';
import type { Store } from '../store/store';

export class Claim {
  /** Aborted when the file is taken away, or the process stops. */
  readonly cancel = new AbortController();

  constructor(
    private readonly store: Store,
    readonly id: string,
    readonly file: ObjectRow,
  ) {}

  /** Shows progress, without giving the file up. */
  async show(status: ObjectRow['status']): Promise<void> {
    await this.store.db.update(ObjectRow, { id: this.file.id, claim: this.id }, { status });
  }

  /**
   * Ends the claim with the columns that `outcome` gives; `then` runs after they are written. Nothing happens if the
   * provider has replaced or removed the file meanwhile.
   */
  finish(
    outcome: (change: Change, session: SessionRow, file: ObjectRow) => Promise<Partial<ObjectRow>> | Partial<ObjectRow>,
    then?: (change: Change) => Promise<void>,
  ): Promise<void> {
    return this.store.change(async (change) => {
      const session = await change.lockSession(this.file.sessionId);
      const file = await change.db.findOneBy(ObjectRow, { id: this.file.id, claim: this.id });
      if (!session || !file) return;
      await change.db.update(ObjectRow, file.id, {
        claim: null,
        workDueMs: null,
        ...(await outcome(change, session, file)),
      });
      await then?.(change);
    });
  }
}
