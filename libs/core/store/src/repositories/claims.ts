// The queues of ingest and transcoding work, and the claims that workers hold on their rows.
import { type EntityManager, type FindOptionsWhere } from 'typeorm';
import { ObjectRow, PresentationRow, SourceRow } from '../entities';

export interface Claimable {
  id: number;
  sessionId: number;
  workTicket: number;
}

/** The rows of a table that need one kind of work. */
export interface WorkQueue<Row extends Claimable = Claimable> {
  entity: new () => Row;
  table: (typeof TABLES)[number];
  condition: string;
}

export interface DueRow extends Pick<Claimable, 'id' | 'sessionId'> {
  providerId: number;
}

/** One worker's hold on one row. */
export interface Held<Row extends Claimable = Claimable> {
  queue: WorkQueue<Row>;
  holder: string;
  row: Row;
}

const TABLES = ['delivery_objects', 'sources', 'presentations'] as const;
/** The rows of a process that has died are free again after this long. */
const CLAIM_SECONDS = 8;
const UNTIL = `clock_timestamp() + interval '${CLAIM_SECONDS} s'`;
/** A claim that runs for too long is from before the clock was set back. */
const HOLDS = `claims.until BETWEEN now() AND clock_timestamp() + interval '${CLAIM_SECONDS + 1} s'`;
const TO_PREPARE = "status IN ('fetched', 'preparing')";

/** A target time that can still be met goes first. An index has the same words. */
const BY_TARGET =
  "CASE WHEN status IN ('pending', 'fetching', 'fetched', 'preparing') AND rounds_sent = 0 AND NOT miss_told THEN target_ms END,";

const ofObjects = (condition: string): WorkQueue<ObjectRow> => ({
  entity: ObjectRow,
  table: 'delivery_objects',
  condition,
});
const ofSources = (condition: string): WorkQueue<SourceRow> => ({ entity: SourceRow, table: 'sources', condition });

export const WORK_QUEUES = {
  presentations: { entity: PresentationRow, table: 'presentations', condition: 'true' } as WorkQueue<PresentationRow>,
  manifests: ofSources("kind = 'pulled'"),
  fileLists: ofSources("kind = 'file list'"),
  liveObjects: ofObjects("kind = 'media'"),
  listedFiles: ofObjects(`kind = 'listed' AND NOT ${TO_PREPARE}`),
  preparations: ofObjects(`kind <> 'media' AND ${TO_PREPARE} AND needs IS NULL`),
  /** `capabilities` are our own words. */
  conversions: (capabilities: string[]): WorkQueue<ObjectRow> =>
    ofObjects(`status = 'preparing' AND needs <@ '{${capabilities.join()}}'`),
};

export const WHILE_WORK_IS_DUE = TABLES.map((table) => `SELECT FROM ${table} WHERE work_due_ms <= $1`).join(
  ' UNION ALL ',
);

const isClaimed = (table: string): string =>
  `EXISTS (SELECT FROM claims WHERE of_table = '${table}' AND row_id = work.id AND ticket = work.work_ticket AND ${HOLDS})`;
/** `$1` is the time. */
const freeAndDue = ({ table, condition }: WorkQueue): string =>
  `${table} AS work WHERE work_due_ms <= $1 AND ${condition} AND NOT ${isClaimed(table)}`;

export class ClaimRepository {
  constructor(private readonly db: EntityManager) {}

  /** Which of the queues have work to take, and when the next falls due. */
  async survey(queues: WorkQueue[], nowMs: number): Promise<{ hasWork: boolean[]; dueMs: number | null }> {
    const hasWork = queues.map((queue) => `EXISTS (SELECT FROM ${freeAndDue(queue)})`);
    const next = queues.map(
      ({ table, condition }) => `(SELECT min(work_due_ms) FROM ${table} WHERE work_due_ms > $1 AND ${condition})`,
    );
    const [survey] = await this.db.query<{ hasWork: boolean[]; dueMs: number | null }[]>(
      `SELECT ARRAY[${hasWork.join()}] AS "hasWork", least(${next.join()}) AS "dueMs"`,
      [nowMs],
    );
    return survey;
  }

  /** Those with the earliest target times, and then those that have waited longest, but for the rows of some sessions and providers. */
  due(
    queue: WorkQueue,
    nowMs: number,
    but: { sessionIds: number[]; providerIds: number[] },
    limit: number,
  ): Promise<DueRow[]> {
    return this.db.query(
      `SELECT id, session_id AS "sessionId", (SELECT provider_id FROM sessions WHERE id = session_id) AS "providerId"
       FROM ${freeAndDue(queue)} AND session_id <> ALL($2)
         AND session_id NOT IN (SELECT id FROM sessions WHERE provider_id = ANY($3))
       ORDER BY ${queue.table === 'delivery_objects' ? BY_TARGET : ''} work_due_ms, id LIMIT $4`,
      [nowMs, but.sessionIds, but.providerIds, limit],
    );
  }

  /** Gives those that nobody else has taken or changed meanwhile, in the order given. */
  async take<Row extends Claimable>(
    queue: WorkQueue<Row>,
    ids: number[],
    holder: string,
    nowMs: number,
  ): Promise<Row[]> {
    const { entity, table, condition } = queue;
    await this.db.query(
      `INSERT INTO claims SELECT '${table}', id, work_ticket, $3, ${UNTIL} FROM ${freeAndDue(queue)} AND id = ANY($2) ORDER BY id
       ON CONFLICT (row_id, of_table) DO UPDATE SET ticket = excluded.ticket, holder = $3, until = excluded.until
       WHERE claims.ticket < excluded.ticket OR NOT ${HOLDS}`,
      [nowMs, ids, holder],
    );
    // The insertion may have waited for the end of another worker's claim, and so of the work.
    const rows = await this.db
      .createQueryBuilder(entity, 'work')
      .where(`work.id = ANY(:ids) AND work_due_ms <= :nowMs AND ${condition}`, { ids, nowMs })
      .andWhere('EXISTS (SELECT FROM claims WHERE holder = :holder AND row_id = work.id AND ticket = work_ticket)', {
        holder,
      })
      .getMany();
    const needless = ids.filter((id) => !rows.some((row) => row.id === id));
    if (needless.length > 0)
      await this.db.query('DELETE FROM claims WHERE holder = $1 AND row_id = ANY($2)', [holder, needless]);
    return rows.sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
  }

  /** Gives those that are lost: taken over, or of a row that has changed or gone. */
  async renew<One extends Held>(claims: One[]): Promise<One[]> {
    const isCurrent = TABLES.map(
      (table) => `of_table = '${table}' AND ticket = (SELECT work_ticket FROM ${table} WHERE id = row_id)`,
    );
    const kept = await this.db.query<{ key: string }[]>(
      `WITH renewed AS (UPDATE claims SET until = ${UNTIL} WHERE (holder, row_id) IN (SELECT * FROM unnest($1::uuid[], $2::bigint[]))
         AND (${isCurrent.join(' OR ')}) RETURNING holder || ' ' || row_id AS key) TABLE renewed`,
      [claims.map(({ holder }) => holder), claims.map(({ row }) => row.id)],
    );
    const keys = new Set(kept.map(({ key }) => key));
    return claims.filter(({ holder, row }) => !keys.has(`${holder} ${row.id}`));
  }

  /** Says whether any of them was still held. */
  async release(claims: Held[]): Promise<boolean> {
    const [, count] = await this.db.query<[unknown, number]>(
      'DELETE FROM claims WHERE (holder, row_id) IN (SELECT * FROM unnest($1::uuid[], $2::bigint[]))',
      [claims.map(({ holder }) => holder), claims.map(({ row }) => row.id)],
    );
    return count > 0;
  }

  /** Ends the claim, and gives its row as it is now, unless the work no longer counts. */
  async end<Row extends Claimable>(claim: Held<Row>): Promise<Row | null> {
    if (!(await this.release([claim]))) return null;
    const { id, workTicket } = claim.row;
    return this.db.findOneBy(claim.queue.entity, { id, workTicket } as FindOptionsWhere<Row>);
  }

  async deleteLapsed(): Promise<void> {
    await this.db.query(
      `DELETE FROM claims WHERE NOT ${HOLDS} AND until NOT BETWEEN now() - interval '1 min' AND now()`,
    );
  }

  async counts(nowMs: number): Promise<Record<'running' | 'waiting' | 'scheduled', number>> {
    const work = TABLES.map(
      (table) =>
        `SELECT work_due_ms <= $1 AS is_due, ${isClaimed(table)} AS is_claimed FROM ${table} AS work WHERE work_due_ms IS NOT NULL`,
    );
    const [counts] = await this.db.query<Record<'running' | 'waiting' | 'scheduled', number>[]>(
      `SELECT count(*) FILTER (WHERE is_claimed) AS running, count(*) FILTER (WHERE is_due AND NOT is_claimed) AS waiting,
         count(*) FILTER (WHERE NOT is_due AND NOT is_claimed) AS scheduled FROM (${work.join(' UNION ALL ')}) AS work`,
      [nowMs],
    );
    return counts;
  }
}
