// Reads all that the announcements of some services are made from, in a fixed number of queries.
import {
  readUpdateIntervals,
  type AnnouncementRow,
  type LiveSession,
  type Repositories,
  type ServiceRow,
} from '@bmsc/platform';
import { outputLocation } from '@bmsc/transcoding';

/** For each service. The sessions that start first count, and later ones move up as those end. */
const MAX_SESSIONS = 1000;
const MAX_FILES = 1000;

export interface ListedFile {
  serviceId: number;
  sessionId: number;
  uri: string;
  earliestSeconds: number | null;
  updateIntervalSeconds: number | null;
  unicastAvailable: boolean;
  byteRange: boolean;
  /** Empty when the provider gave none. */
  etag: string;
}

export interface Facts {
  serviceId: number;
  /** Absent once it is deleted, and for the SACH. */
  service?: ServiceRow;
  before?: AnnouncementRow;
  /** By their start. */
  live: LiveSession[];
  files: ListedFile[];
  /** By the id of each live session that has Datacasting files: their shortest update interval. */
  updateIntervals: Map<number, number>;
  /** Holds those of the sessions in `before` that have neither ended nor been deleted. */
  unended: Set<number>;
}

export async function readFacts(db: Repositories, serviceIds: number[]): Promise<Facts[]> {
  const unended = new Set<number>();
  const live = await db.announcements.liveSessions(serviceIds, MAX_SESSIONS);
  const updateIntervals = await readUpdateIntervals(
    db.db,
    live.map(({ id }) => id),
  );
  const facts = new Map(
    serviceIds.map((serviceId): [number, Facts] => [
      serviceId,
      { serviceId, live: [], files: [], updateIntervals, unended },
    ]),
  );
  const of = (serviceId: number): Facts => facts.get(serviceId) as Facts;
  for (const row of await db.announcements.ofServices(serviceIds)) of(row.serviceId).before = row;
  for (const row of await db.services.withIds(serviceIds)) of(row.id).service = row;
  for (const session of live) of(session.serviceId).live.push(session);
  for (const file of await readFiles(db, live)) of(file.serviceId).files.push(file);
  const announced = [...facts.values()].flatMap(({ before }) => before?.sessions.map(({ id }) => id) ?? []);
  for (const id of await db.sessions.unendedAmong(announced)) unended.add(id);
  return [...facts.values()];
}

async function readFiles({ db }: Repositories, live: LiveSession[]): Promise<ListedFile[]> {
  const files = await db.query<ListedFile[]>(
    `SELECT * FROM (
       SELECT service_id AS "serviceId", session_id AS "sessionId", location AS uri,
         entry -> 'earliestFetchSeconds' AS "earliestSeconds", coalesce(entry ->> 'etag', '') AS etag,
         entry -> 'updateIntervalSeconds' AS "updateIntervalSeconds",
         entry @> '{"unicastAvailable": true}' AS "unicastAvailable", entry @> '{"byteRange": true}' AS "byteRange",
         row_number() OVER (PARTITION BY service_id ORDER BY start_ms, session_id, position) AS place
       FROM delivery_objects JOIN sessions ON sessions.id = session_id WHERE session_id = ANY($1) AND kind = 'listed'
     ) AS listed WHERE place <= ${MAX_FILES} ORDER BY place`,
    [live.map(({ id }) => id)],
  );
  const conversions = new Map(live.map(({ id, config }) => [id, config.transcode]));
  return files.map((file) => {
    const options = conversions.get(file.sessionId);
    if (!options) return file;
    return { ...file, uri: outputLocation(file.uri, options), etag: '', unicastAvailable: false, byteRange: false };
  });
}
