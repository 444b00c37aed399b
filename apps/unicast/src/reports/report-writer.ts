// Stores reports. Those that arrive during one transaction share the next, so a crowd costs few commits.
import { Batcher, done, ReportRow, Store, type Change } from '@bmsc/platform';
import { Problem } from '@bmsc/provisioning';
import { Injectable } from '@nestjs/common';
import type { Path, Sample } from './digest';

const BATCH = 200;
/** Of the bodies that wait. */
const MAX_WAITING_CHARACTERS = 32 * 2 ** 20;

export interface Arrival {
  row: Omit<ReportRow, 'id'>;
  samples: Sample[];
  consumer?: { client: string; path: Path; untilMs: number };
}

@Injectable()
export class ReportWriter {
  private readonly batcher = new Batcher(BATCH, async (batch: Arrival[]) => {
    await this.store.change((change) => writeBatch(change, batch));
    return batch.map(() => done(undefined));
  });
  private waitingCharacters = 0;

  constructor(private readonly store: Store) {}

  /** Resolves once the report is committed. */
  async write(arrival: Arrival): Promise<void> {
    if (this.waitingCharacters > MAX_WAITING_CHARACTERS) {
      throw new Problem(503, 'Reports arrive faster than they can be stored.', [], { 'Retry-After': '5' });
    }
    this.waitingCharacters += arrival.row.body.length;
    await this.batcher.add(arrival).finally(() => (this.waitingCharacters -= arrival.row.body.length));
  }
}

async function writeBatch(change: Change, batch: Arrival[]): Promise<void> {
  const { db } = change;
  // Sessions before services, as a deletion takes them. The sums of a session that has just gone are its service's.
  const sessions = await db.query<{ id: number }[]>('SELECT id FROM sessions WHERE id = ANY($1) FOR KEY SHARE', [
    batch.map(({ row }) => row.sessionId),
  ]);
  // A service that has just been deleted must not fail the others' reports.
  const services = await db.query<{ id: number }[]>('SELECT id FROM services WHERE id = ANY($1) FOR KEY SHARE', [
    batch.map(({ row }) => row.serviceId),
  ]);
  const arrivals = batch.filter(({ row }) => services.some(({ id }) => id === row.serviceId));
  await change.lock('reports');
  await change.insertMany(
    ReportRow,
    arrivals.map(({ row }) => row),
  );
  const json = (records: (arrival: Arrival) => object[]): string[] => [
    JSON.stringify(
      arrivals.flatMap((arrival) =>
        records(arrival).map((record) => ({
          ...record,
          service: arrival.row.serviceId,
          session: sessions.find(({ id }) => id === arrival.row.sessionId)?.id ?? 0,
        })),
      ),
    ),
  ];
  await db.query(
    `INSERT INTO report_sums AS sums SELECT service, session, name, sum(count), sum(sum)
     FROM jsonb_to_recordset($1) AS given (service int, session int, name text, count bigint, sum float8) GROUP BY 1, 2, 3
     ON CONFLICT (service_id, session_id, name) DO UPDATE SET count = sums.count + excluded.count, sum = sums.sum + excluded.sum`,
    json(({ row, samples }) => totals([...row.kinds.map((kind): Sample => [kind, 1]), ...samples])),
  );
  await db.query(
    `INSERT INTO report_notices AS notices SELECT DISTINCT service, session, kind, true, 0
     FROM jsonb_to_recordset($1) AS given (service int, session int, kind text)
     ON CONFLICT (service_id, session_id, kind) DO UPDATE SET pending = true WHERE NOT notices.pending`,
    json(({ row }) => row.kinds.map((kind) => ({ kind }))),
  );
  if (!arrivals.some(({ consumer }) => consumer)) return;
  await db.query(
    `INSERT INTO consumers SELECT DISTINCT ON (service, client) service, client, path, time, "untilMs"
     FROM ROWS FROM (jsonb_to_recordset($1) AS (service int, client text, path text, time bigint, "untilMs" bigint))
       WITH ORDINALITY ORDER BY service, client, time DESC, ordinality DESC
     ON CONFLICT (service_id, client) DO UPDATE
       SET path = excluded.path, time_seconds = excluded.time_seconds, until_ms = excluded.until_ms
       WHERE excluded.time_seconds >= consumers.time_seconds`,
    json(({ row, consumer }) => (consumer ? [{ ...consumer, time: row.endSeconds }] : [])),
  );
}

function totals(samples: Sample[]): { name: string; count: number; sum: number }[] {
  const byName = new Map<string, { name: string; count: number; sum: number }>();
  for (const [name, value] of samples) {
    const { count = 0, sum = 0 } = byName.get(name) ?? {};
    byName.set(name, { name, count: count + 1, sum: sum + value });
  }
  return [...byName.values()];
}
