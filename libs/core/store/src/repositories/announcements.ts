// The stored announcements, the changes that they have yet to show, and the bundles that are made of them.
import { Any, IsNull, MoreThan, Not, type EntityManager } from 'typeorm';
import { ANNOUNCEMENT_PATH, MBS_ANNOUNCEMENT_PATH } from '../announced';
import { AnnouncementRow, BearerRow, SachRow, SessionRow, type StoredFragment } from '../entities';

const IS_LIVE = "state IN ('Session Announced', 'Session Active')";

export const WHILE_ANNOUNCEMENTS_DUE =
  'SELECT FROM announcement_changes UNION ALL SELECT FROM announcements WHERE due_ms <= $1';

const SERVICE_COLUMNS = { id: 'service_id', uri: 'uri', serviceClass: "config ->> 'serviceClass'" };
export type ServiceKey = keyof typeof SERVICE_COLUMNS;

export type LiveSession = SessionRow & { bearer: BearerRow };
export type AnnouncedFragments = Pick<AnnouncementRow, 'serviceId' | 'revision' | 'validUntilSeconds' | 'fragments'>;
export type NewAnnouncement = Omit<AnnouncementRow, 'revision'>;

/** A service, and the number of its live sessions. */
export interface OutdatedService {
  id: number;
  sessions: number;
}

/** Whoever writes holds the announcement lock. */
export class AnnouncementRepository {
  constructor(private readonly db: EntityManager) {}

  find(serviceId: number): Promise<AnnouncementRow | null> {
    return this.db.findOneBy(AnnouncementRow, { serviceId });
  }

  findNewer(serviceId: number, revision: number): Promise<AnnouncementRow | null> {
    return this.db.findOneBy(AnnouncementRow, { serviceId, revision: MoreThan(revision) });
  }

  /** The fragment of that name of each 5G service whose `key` has the value, by service. */
  async mbsFragments(key: ServiceKey, value: string | number, name: string, limit: number): Promise<StoredFragment[]> {
    const rows = await this.db.query<{ fragment: StoredFragment }[]>(
      `SELECT fragment FROM announcements JOIN services ON id = service_id, jsonb_array_elements(fragments) AS fragment
       WHERE mbs AND on_sach AND ${SERVICE_COLUMNS[key]} = $1 AND fragment ->> 'location' LIKE '%' || $2 || service_id || '/%'
         AND right(fragment ->> 'location', length($3)) = $3
       ORDER BY service_id LIMIT $4`,
      [value, `/${MBS_ANNOUNCEMENT_PATH}/`, `/${name}`, limit],
    );
    return rows.map(({ fragment }) => fragment);
  }

  /** `revisions` are by service. Of its fragments, each has only the SDPs, the schedules and the procedure descriptions. */
  fragmentsNewerThan(revisions: Map<number, number>): Promise<AnnouncedFragments[]> {
    return this.db.query(
      `SELECT service_id AS "serviceId", revision, valid_until_seconds AS "validUntilSeconds",
         jsonb_path_query_array(fragments, '$[*] ? (@.contentType like_regex "sdp|schedule|procedure|repair")') AS fragments
       FROM announcements JOIN unnest($1::int[], $2::bigint[]) AS known (service_id, had) USING (service_id)
       WHERE revision > had`,
      [[...revisions.keys()], [...revisions.values()]],
    );
  }

  /** Of an MBMS service on the SACH, or of the SACH itself. */
  async ownFragment(serviceId: number, name: string): Promise<StoredFragment | undefined> {
    const rows = await this.db.query<{ fragment: StoredFragment }[]>(
      `SELECT fragment FROM announcements, jsonb_array_elements(fragments) AS fragment
       WHERE service_id = $1 AND right(fragment ->> 'location', length($2)) = $2 AND NOT fragment ? 'offSach'`,
      [serviceId, `/${ANNOUNCEMENT_PATH}/${serviceId}/${name}`],
    );
    return rows.at(0)?.fragment;
  }

  /** By service. */
  ofServices(serviceIds: number[]): Promise<AnnouncementRow[]> {
    return this.db.find(AnnouncementRow, { where: { serviceId: Any(serviceIds) }, order: { serviceId: 'ASC' } });
  }

  /** Of the services of one system that are on the SACH, or else of both, by id. */
  async revisionsOnSach(mbs?: boolean): Promise<[serviceId: number, revision: number][]> {
    const [{ current }] = await this.db.query<{ current: [number, number][] }[]>(
      `SELECT coalesce(json_agg(ARRAY[service_id, revision] ORDER BY service_id), '[]') AS current
       FROM announcements WHERE on_sach AND mbs = coalesce($1, mbs)`,
      [mbs ?? null],
    );
    return current;
  }

  /** The announced and active sessions of each service that start first, by their start. */
  liveSessions(serviceIds: number[], limitEach: number): Promise<LiveSession[]> {
    const first = `SELECT first.id FROM unnest(CAST(:serviceIds AS int[])) AS wanted, LATERAL (
      SELECT id FROM sessions WHERE service_id = wanted AND ${IS_LIVE} ORDER BY start_ms, id LIMIT :limitEach) AS first`;
    return this.db
      .createQueryBuilder(SessionRow, 'session')
      .innerJoinAndMapOne('session.bearer', BearerRow, 'bearer', 'bearer.id = session.bearerId')
      .where(`session.id = ANY(ARRAY(${first}))`, { serviceIds, limitEach })
      .orderBy('session.startMs')
      .addOrderBy('session.id')
      .getMany() as Promise<LiveSession[]>;
  }

  /** Whether the receivers of some service on the SACH cannot take a gzip file. */
  hasPlainOnly(): Promise<boolean> {
    return this.db.existsBy(AnnouncementRow, { onSach: true, mbs: false, plainOnly: true });
  }

  async hasChanges(serviceId: number): Promise<boolean> {
    const pending = 'SELECT FROM announcement_changes WHERE service_id = $1 LIMIT 1';
    return (await this.db.query<unknown[]>(pending, [serviceId])).length > 0;
  }

  /** 0 while there are changes, and null when nothing will be due. */
  async nextDueMs(): Promise<number | null> {
    const [{ dueMs }] = await this.db.query<{ dueMs: number | null }[]>(
      `SELECT CASE WHEN EXISTS (SELECT FROM announcement_changes) THEN 0 ELSE min(due_ms) END AS "dueMs"
       FROM (SELECT min(due_ms) AS due_ms FROM announcements) AS first`,
    );
    return dueMs;
  }

  /** In the order of their first change, and then those that are only due. */
  outdated(nowMs: number, limit: number): Promise<OutdatedService[]> {
    return this.db.query(
      `SELECT service_id AS id,
         (SELECT count(*) FROM sessions WHERE service_id = work.service_id AND ${IS_LIVE}) AS sessions
       FROM (SELECT service_id, min(place) AS place FROM (
           SELECT service_id, id AS place FROM announcement_changes
           UNION ALL SELECT service_id, NULL FROM announcements WHERE due_ms <= $1
         ) AS wanted GROUP BY 1 ORDER BY 2 NULLS LAST LIMIT $2) AS work ORDER BY place NULLS LAST`,
      [nowMs, limit],
    );
  }

  async makeAllDue(): Promise<void> {
    await this.db.update(AnnouncementRow, { dueMs: Not(IsNull()) }, { dueMs: 0 });
  }

  async forgetChanges(serviceIds: number[]): Promise<void> {
    await this.db.query('DELETE FROM announcement_changes WHERE service_id = ANY($1)', [serviceIds]);
  }

  /** Those of the services that have no row among `rows` are no longer announced. */
  async replace(serviceIds: number[], rows: NewAnnouncement[]): Promise<void> {
    await this.db.delete(AnnouncementRow, { serviceId: Any(serviceIds) });
    await this.db.query(
      `INSERT INTO announcements (revision, service_id, due_ms, on_sach, mbs, plain_only, retired_version, valid_until_seconds,
         fragments, sessions)
       SELECT nextval('announcement_revisions'), * FROM jsonb_to_recordset($1) AS written ("serviceId" int,
         "dueMs" bigint, "onSach" boolean, mbs boolean, "plainOnly" boolean, "retiredVersion" int, "validUntilSeconds" bigint,
         fragments jsonb, sessions jsonb)`,
      [JSON.stringify(rows)],
    );
  }

  findBundle(channelId: number): Promise<SachRow | null> {
    return this.db.findOneBy(SachRow, { id: channelId });
  }

  hasBundle(channelId: number): Promise<boolean> {
    return this.db.existsBy(SachRow, { id: channelId });
  }

  async deleteBundle(channelId: number): Promise<void> {
    await this.db.delete(SachRow, { id: channelId });
  }

  async setBundle(bundle: Omit<SachRow, 'toi' | 'toiFingerprint'>): Promise<void> {
    await this.db.upsert(SachRow, bundle, ['id']);
  }
}
