// The counters of a FLUTE flow. Its TOIs and FDT instance ids are committed here before they go on air.
import { MAX_TOI, nextToi } from '@bmsc/flute';
import type { EntityManager } from 'typeorm';

export interface FlowAddress {
  address: string;
  port: number;
  tsi: number;
}

const OF_FLOW = 'address = $1 AND port = $2 AND tsi = $3';

export class FlowRepository {
  constructor(private readonly db: EntityManager) {}

  /** Opens the flow if it is new, and gives the new limit. */
  async reserveFdtInstances({ address, port, tsi }: FlowAddress, count: number): Promise<number> {
    const [{ limit }] = await this.db.query<{ limit: number }[]>(
      `INSERT INTO flows VALUES ($1, $2, $3, 0, 1 + $4::int) ON CONFLICT (address, port, tsi)
       DO UPDATE SET next_fdt_instance = flows.next_fdt_instance + $4::int RETURNING next_fdt_instance AS "limit"`,
      [address, port, tsi, count],
    );
    return limit;
  }

  /** In a transaction: the next TOIs that are not in use, up to `count`. Throws if there is none. */
  async reserveTois({ address, port, tsi }: FlowAddress, count: number, inUse = new Set<number>()): Promise<number[]> {
    let [{ toi }] = await this.db.query<{ toi: number }[]>(
      `SELECT last_toi AS toi FROM flows WHERE ${OF_FLOW} FOR UPDATE`,
      [address, port, tsi],
    );
    const length = Math.max(1, Math.min(count, MAX_TOI - inUse.size));
    const tois = Array.from({ length }, () => (toi = nextToi(toi, inUse)));
    await this.db.query(`UPDATE flows SET last_toi = $4 WHERE ${OF_FLOW}`, [address, port, tsi, toi]);
    return tois;
  }

  /** Takes back the unused end of a reservation, unless another has followed it. */
  async releaseTois({ address, port, tsi }: FlowAddress, first: number, last: number): Promise<void> {
    await this.db.query(`UPDATE flows SET last_toi = $4 WHERE ${OF_FLOW} AND last_toi = $5`, [
      ...[address, port, tsi],
      ...[first - 1, last],
    ]);
  }
}
