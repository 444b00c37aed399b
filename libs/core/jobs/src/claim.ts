// A row that this process has taken up: an object to fetch, convert or prepare, a source, or a presentation.
import type { ObjectEvent } from '@bmsc/model';
import type { UnitOfWork, Claimable, Held, ObjectRow, SessionRow, Store, WorkQueue } from '@bmsc/store';

export class Claim<Row extends Claimable = ObjectRow> implements Held<Row> {
  /** Aborted when the row is taken away, or the process stops. */
  readonly cancel = new AbortController();

  constructor(
    private readonly store: Store,
    readonly queue: WorkQueue<Row>,
    readonly holder: string,
    readonly row: Row,
  ) {}

  /**
   * Ends the claim. `outcome` gets the row as it is now, under its session's lock, and must say when its next work is
   * due. It does not run if the provider has replaced or removed the row meanwhile.
   */
  finish(outcome: (change: UnitOfWork, session: SessionRow, row: Row) => Promise<unknown>): Promise<void> {
    return this.store.change(async (change) => {
      const session = await change.lockSession(this.row.sessionId);
      const row = await change.claims.end(this);
      if (session && row) await outcome(change, session, row);
    });
  }

  /** For an outcome that is one event. */
  finishWith(this: Claim, event: ObjectEvent): Promise<void> {
    return this.finish((change, session, object) => change.objects.apply(session, [{ object, event }]));
  }
}
