// Keeps the transactions that wait for one session's lock from using up the connections that all providers share.

/** A lock that has been waited for this long is held over long work. */
const PATIENCE_MS = 250;

/** The store gives up the transaction and its connection, and runs it again when the line has moved. */
export class SessionBusy extends Error {
  constructor(readonly moved: Promise<unknown>) {
    super('Another transaction holds the session.');
  }
}

interface First {
  moved: Promise<unknown>;
  /** Settles as true when patience runs out, and as false if the line moves before. */
  isStuck: Promise<boolean>;
}

/** Only the first in a session's line waits in the database. */
export class SessionLines {
  private readonly firsts = new Map<number, First>();

  /** `lockIfFree` must not wait. It serves a transaction that holds the lock already. */
  async pass<Row>(id: number, lock: () => Promise<Row>, lockIfFree: () => Promise<Row | undefined>): Promise<Row> {
    for (let first = this.firsts.get(id); first; first = this.firsts.get(id)) {
      if (!(await first.isStuck)) continue;
      const row = await lockIfFree();
      if (row === undefined) throw new SessionBusy(first.moved);
      return row;
    }
    const locked = lock().finally(() => this.firsts.delete(id));
    const moved = Promise.allSettled([locked]);
    const isStuck = new Promise<boolean>((resolve) => {
      const timer = setTimeout(resolve, PATIENCE_MS, true);
      void moved.then(() => {
        clearTimeout(timer);
        resolve(false);
      });
    });
    this.firsts.set(id, { moved, isStuck });
    return locked;
  }
}
