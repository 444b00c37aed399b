// The reports of receivers, as they came.
import type { ReportKind } from '@bmsc/model';
import {
  And,
  Any,
  ArrayContains,
  LessThan,
  MoreThan,
  Not,
  type EntityManager,
  type FindOperator,
  type FindOptionsWhere,
} from 'typeorm';
import { ReportRow } from '../entities';
import { insertMany } from '../insert-many';

export const WHILE_REPORTS_KEPT = 'SELECT FROM reports UNION ALL SELECT FROM consumers';

export type NewReport = Omit<ReportRow, 'id'>;

/** A report matches all that is given. */
export interface ReportScope {
  providerId: number;
  serviceId?: number;
  sessionId?: number;
  kind?: ReportKind;
  exceptKind?: ReportKind;
}

function within({ providerId, serviceId, sessionId, kind, exceptKind }: ReportScope): FindOptionsWhere<ReportRow> {
  const ofKind = ArrayContains(kind ? [kind] : []) as FindOperator<ReportKind>;
  const kinds = exceptKind ? And(ofKind, Not<ReportKind>(ArrayContains([exceptKind]))) : ofKind;
  return { providerId, ...(serviceId && { serviceId }), ...(sessionId && { sessionId }), kinds };
}

type Subject = Pick<NewReport, 'serviceId' | 'sessionId'>;

export class ReportRepository {
  constructor(private readonly db: EntityManager) {}

  find(scope: ReportScope, id: number): Promise<ReportRow | null> {
    return this.db.findOneBy(ReportRow, { ...within(scope), id });
  }

  /** Oldest first. A page ends early, after the report that takes it past `maxBytes`. */
  async page(scope: ReportScope, after: number, limit: number, maxBytes: number): Promise<ReportRow[]> {
    const sizes = await this.db
      .createQueryBuilder(ReportRow, 'report')
      .select('report.id', 'id')
      .addSelect('octet_length(report.body)', 'bytes')
      .where({ ...within(scope), id: MoreThan(after) })
      .orderBy('report.id')
      .limit(limit)
      .getRawMany<{ id: number; bytes: number }>();
    let total = 0;
    const ids = sizes.filter(({ bytes }) => (total += bytes) - bytes < maxBytes).map(({ id }) => id);
    return this.db.find(ReportRow, { where: { id: Any(ids) }, order: { id: 'ASC' } });
  }

  /** Gives the ids of the sessions and services that the reports are about and that still exist, and holds off their deletion. */
  async holdSubjects(reports: Subject[]): Promise<{ sessionIds: Set<number>; serviceIds: Set<number> }> {
    // Sessions before services, as a deletion takes them.
    const sessionIds = await this.hold('sessions', reports, 'sessionId');
    return { sessionIds, serviceIds: await this.hold('services', reports, 'serviceId') };
  }

  /** The caller holds the lock `reports`. */
  async add(reports: NewReport[]): Promise<void> {
    await insertMany(this.db, ReportRow, reports);
  }

  /** The services that have a report after this one, each with its last. */
  servicesWithNewer(id: number): Promise<{ serviceId: number; lastId: number }[]> {
    return this.db.query(
      'SELECT service_id AS "serviceId", max(id) AS "lastId" FROM reports WHERE id > $1 GROUP BY 1',
      [id],
    );
  }

  async deleteOlderThan(timeMs: number): Promise<void> {
    await this.db.delete(ReportRow, { receivedMs: LessThan(timeMs) });
  }

  async keepNewest(serviceId: number, count: number, maxBytes: number): Promise<void> {
    await this.db.query(
      `DELETE FROM reports WHERE service_id = $1 AND id <= (
         SELECT max(id) FROM (
           SELECT id, row_number() OVER newest AS place, sum(octet_length(body)) OVER newest AS bytes
           FROM reports WHERE service_id = $1 WINDOW newest AS (ORDER BY id DESC)) AS ranked
         WHERE place > $2 OR bytes > $3)`,
      [serviceId, count, maxBytes],
    );
  }

  private async hold(
    table: 'sessions' | 'services',
    reports: Subject[],
    key: 'sessionId' | 'serviceId',
  ): Promise<Set<number>> {
    const rows = await this.db.query<{ id: number }[]>(`SELECT id FROM ${table} WHERE id = ANY($1) FOR KEY SHARE`, [
      reports.map((report) => report[key]),
    ]);
    return new Set(rows.map(({ id }) => id));
  }
}
