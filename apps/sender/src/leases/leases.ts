// Renews a sender's leases, and takes its share of the free ones.
import { JumpDetector } from '@bmsc/runtime';
import { LEASE_SECONDS, LEASED, type Leased, type Store, type WantedOnAir } from '@bmsc/store';
import type { SenderRegistry } from './sender-registry';

/** A lease with less than this to run has missed a renewal. */
const OVERDUE_MS = (LEASE_SECONDS - 2) * 1000;

/** `missed` says that we would have renewed or taken its lease, had its row not been locked. */
type Wanted = WantedOnAir & { missed: boolean };

const leaseIdsOf = (rows: WantedOnAir[]): number[] => [...new Set(rows.map(({ leaseId }) => leaseId))];

export class Leases {
  private readonly databaseClock = new JumpDetector();
  /** When the database's clock jumps, all leases seem to have lapsed. Their holders get this long to renew them. */
  private takeFromMs = 0;

  constructor(
    private readonly store: Store,
    private readonly registry: SenderRegistry,
  ) {}

  /** A lease that is held is never given up for the sake of balance, since a move would disturb what is on air. */
  async hold(nowMs: number): Promise<Wanted[]> {
    const all: Wanted[] = [];
    for (const table of LEASED) {
      const renew = (): Promise<WantedOnAir[]> => this.store.leases.renew(table, this.registry.id, nowMs);
      const askedMs = performance.now();
      let rows = await renew();
      if (rows.length > 0 && this.databaseClock.hasJumped(rows[0].databaseMs, askedMs)) {
        this.takeFromMs = performance.now() + LEASE_SECONDS * 1000;
        // The jump may have come between renewing our own leases and reading them.
        rows = await renew();
      }
      const { taken, wantsMore } = await this.takeShare(table, rows);
      for (const row of rows) {
        const lease = taken.has(row.leaseId)
          ? { ours: true, leftMs: LEASE_SECONDS * 1000, missed: false }
          : { missed: row.ours ? (row.leftMs ?? 0) < OVERDUE_MS : row.free && wantsMore };
        all.push({ ...row, ...lease });
      }
    }
    return all;
  }

  private async takeShare(table: Leased, rows: WantedOnAir[]): Promise<{ taken: Set<number>; wantsMore: boolean }> {
    const takesLapsed = performance.now() >= this.takeFromMs;
    const free = leaseIdsOf(rows.filter((row) => row.free && (takesLapsed || row.leftMs === null)));
    if (free.length === 0) return { taken: new Set(), wantsMore: false };
    const share = Math.ceil(leaseIdsOf(rows).length / (await this.registry.count()));
    const room = Math.max(0, share - leaseIdsOf(rows.filter(({ ours }) => ours)).length);
    const taken = await this.store.leases.take(table, this.registry.id, free, room);
    return { taken: new Set(taken), wantsMore: taken.length < Math.min(room, free.length) };
  }
}
