// What a publisher has made of each announced service. It is made anew only when the service's announcement changes.
import type { AnnouncementRow, UnitOfWork } from '@bmsc/store';

const LOAD_BATCH = 100;

export class ServiceEntries<Entry> {
  /** By service id: the services on the SACH, and no others. */
  private known = new Map<number, { revision: number; entry: Entry }>();

  /** `mbs` chooses the services of one system. */
  constructor(
    private readonly entryOf: (row: AnnouncementRow) => Entry,
    private readonly mbs?: boolean,
  ) {}

  /** Revisions tell what is stale here, whichever api process wrote it, and after a rollback too. */
  async load({ announcements }: UnitOfWork): Promise<Entry[]> {
    const current = await announcements.revisionsOnSach(this.mbs);
    const stale = current.filter(([id, revision]) => this.known.get(id)?.revision !== revision).map(([id]) => id);
    for (let start = 0; start < stale.length; start += LOAD_BATCH) {
      for (const row of await announcements.ofServices(stale.slice(start, start + LOAD_BATCH))) {
        this.known.set(row.serviceId, { revision: row.revision, entry: this.entryOf(row) });
      }
    }
    this.known = new Map(current.map(([id]) => [id, this.known.get(id)!]));
    return [...this.known.values()].map(({ entry }) => entry);
  }
}
