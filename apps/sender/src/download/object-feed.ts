// Keeps a scheduler's objects up to date: all of them at first, and then what has changed since.
import type { Scheduler } from '@bmsc/model';
import type { Repositories } from '@bmsc/store';

export class ObjectFeed {
  /** Of the objects that the scheduler has. */
  revision = -1;

  constructor(
    private readonly sessionId: number,
    private readonly scheduler: Scheduler,
  ) {}

  /** Gives the number of changes. Two calls must not overlap. */
  async catchUp(db: Repositories): Promise<number> {
    const { revision, changed, presentIds } = await db.objectQueries.changesSince(this.sessionId, this.revision);
    const present = new Set(presentIds);
    const known = presentIds ? [...this.scheduler.objects.all(), ...changed] : [];
    const removedIds = known.flatMap(({ id }) => (present.has(id) ? [] : id));
    this.scheduler.update(changed, removedIds);
    this.revision = revision;
    return changed.length + removedIds.length;
  }
}
