// The FLUTE flows that no session and no announcement channel has any more.
import type { EntityManager } from 'typeorm';

const STATE = "concat_ws(' ', address, port, tsi, next_fdt_instance)";
const IS_UNUSED = `NOT EXISTS (SELECT FROM sessions JOIN bearers ON bearers.id = bearer_id
    WHERE (bearers.address, bearers.port, sessions.tsi) = (flows.address, flows.port, flows.tsi))
  AND NOT EXISTS (SELECT FROM sach WHERE starts_with(toi_fingerprint, concat_ws(' ', address, port, tsi, '')))`;

export class UnusedFlowRepository {
  constructor(private readonly db: EntityManager) {}

  /** One for each flow. It changes whenever a sender opens the flow. */
  async states(): Promise<string[]> {
    const rows = await this.db.query<{ state: string }[]>(`SELECT ${STATE} AS state FROM flows WHERE ${IS_UNUSED}`);
    return rows.map(({ state }) => state);
  }

  /** Only those that are still unused, and still in that state. */
  async delete(states: string[]): Promise<void> {
    await this.db.query(`DELETE FROM flows WHERE ${STATE} = ANY($1) AND ${IS_UNUSED}`, [states]);
  }
}
