// The sessions' rows.
import { Any, IsNull, LessThanOrEqual, Not, type EntityManager } from 'typeorm';
import { SessionRow } from '../entities';
import { ROW_LOCKS, type RowLock } from '../locks';

const UNENDED = Not('Session Terminated' as const);

export const WHILE_ON_DEMAND = "SELECT FROM sessions WHERE state = 'Session Active' AND switched_ms IS NOT NULL";

export type SessionOwner = Partial<Pick<SessionRow, 'providerId' | 'serviceId'>>;
export type PacketColumns = Pick<
  SessionRow,
  'portOffset' | 'portCount' | 'ingestPort' | 'ingestPortCount' | 'sourceSdp'
>;
export type DemandState = Pick<SessionRow, 'offAirMs' | 'switchedMs'>;

export class SessionRepository {
  constructor(private readonly db: EntityManager) {}

  find(id: number): Promise<SessionRow | null> {
    return this.db.findOneBy(SessionRow, { id });
  }

  /** Of a session that is locked, or was made in this transaction. */
  get(id: number): Promise<SessionRow> {
    return this.db.findOneByOrFail(SessionRow, { id });
  }

  findOwn(owner: SessionOwner, id: number, lock?: RowLock): Promise<SessionRow | null> {
    return this.db.findOne(SessionRow, { where: { ...owner, id }, lock: lock && ROW_LOCKS[lock] });
  }

  /** By id. */
  unendedOnBearer(bearerId: number): Promise<SessionRow[]> {
    return this.db.find(SessionRow, { where: { bearerId, state: UNENDED }, order: { id: 'ASC' } });
  }

  /** By id. */
  ofService(serviceId: number, lock?: RowLock): Promise<SessionRow[]> {
    return this.db.find(SessionRow, { where: { serviceId }, order: { id: 'ASC' }, lock: lock && ROW_LOCKS[lock] });
  }

  withTsi(tsi: number): Promise<SessionRow[]> {
    return this.db.findBy(SessionRow, { tsi });
  }

  lockUnended(serviceId: number): Promise<SessionRow[]> {
    return this.db.find(SessionRow, { where: { serviceId, state: UNENDED }, lock: ROW_LOCKS.update });
  }

  /** Leaves out those that another transaction holds. */
  lockFree(ids: number[]): Promise<SessionRow[]> {
    return this.db.find(SessionRow, { where: { id: Any(ids) }, lock: ROW_LOCKS.updateIfFree });
  }

  /** This and any later wait of the transaction fail after `waitMs`, with an error that `isLockTimeout` knows. */
  async lockWithin(id: number, waitMs: number): Promise<SessionRow | null> {
    await this.db.query("SELECT set_config('lock_timeout', $1, true)", [String(waitMs)]);
    return this.db.findOne(SessionRow, { where: { id }, lock: ROW_LOCKS.update });
  }

  anyActiveOf(providerId: number): Promise<SessionRow | null> {
    return this.db.findOneBy(SessionRow, { providerId, state: 'Session Active' });
  }

  activeOnDemand(nowMs: number): Promise<SessionRow[]> {
    return this.db.findBy(SessionRow, { state: 'Session Active', switchedMs: LessThanOrEqual(nowMs) });
  }

  async idsOnBearer(bearerId: number): Promise<number[]> {
    return (await this.db.find(SessionRow, { where: { bearerId }, select: { id: true } })).map(({ id }) => id);
  }

  async unendedAmong(ids: number[]): Promise<number[]> {
    const rows = await this.db.find(SessionRow, { where: { id: Any(ids), state: UNENDED }, select: { id: true } });
    return rows.map(({ id }) => id);
  }

  hasUnended(serviceId: number): Promise<boolean> {
    return this.db.existsBy(SessionRow, { serviceId, state: UNENDED });
  }

  hasUnendedOnDemand(serviceId: number): Promise<boolean> {
    return this.db.existsBy(SessionRow, { serviceId, state: UNENDED, switchedMs: Not(IsNull()) });
  }

  hasOthersInService({ serviceId, id }: SessionRow): Promise<boolean> {
    return this.db.existsBy(SessionRow, { serviceId, id: Not(id) });
  }

  /** No sender has yet opened the ingest ports of this version. */
  async awaitsListener(id: number, version: number): Promise<boolean> {
    const rows = await this.db.query<unknown[]>(
      'SELECT FROM sessions WHERE id = $1 AND coalesce(listening_version, 0) < $2',
      [id, version],
    );
    return rows.length > 0;
  }

  /** It has not started, and its provider has not been told why since `sinceMs`. */
  async awaitsStart(id: number, sinceMs: number): Promise<boolean> {
    const rows = await this.db.query<unknown[]>(
      `SELECT FROM sessions WHERE id = $1 AND state = 'Session Announced' AND NOT preempted AND NOT EXISTS (
         SELECT FROM notifications WHERE service_id = sessions.service_id AND session_id = $1 AND date_ms >= $2
           AND name IN ('file-fetch-error', 'session-badly-configured'))`,
      [id, sinceMs],
    );
    return rows.length > 0;
  }

  /** One without an id is added. */
  save(session: Omit<SessionRow, 'id'>): Promise<SessionRow> {
    return this.db.save(SessionRow, session);
  }

  /** Writes all that the passing of time changes. */
  async saveState(session: SessionRow): Promise<void> {
    const { id, state, stateSinceMs, announcedMs, activatedMs, preempted, awaitsSource, dueMs, missing } = session;
    const times = { stateSinceMs, announcedMs, activatedMs, dueMs };
    await this.db.update(SessionRow, id, { state, preempted, awaitsSource, missing, ...times });
  }

  /** It no longer waits for its source, and the clock looks at it. */
  async letStart(id: number, nowMs: number): Promise<void> {
    await this.db.update(SessionRow, id, { awaitsSource: false, dueMs: nowMs });
  }

  async setPacketColumns(id: number, columns: PacketColumns): Promise<void> {
    await this.db.update(SessionRow, id, columns);
  }

  async setDemandState(id: number, state: DemandState): Promise<void> {
    await this.db.update(SessionRow, id, state);
  }

  async delete(ids: number[]): Promise<void> {
    await this.db.delete(SessionRow, { id: Any(ids) });
  }
}
