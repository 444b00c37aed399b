// Reads all that the announcements of some services are made from, in a fixed number of queries.
import type { AnnouncedFile, AnnouncementRow, LiveSession, Repositories, ServiceRow } from '@bmsc/store';
import { outputLocation } from '@bmsc/transcoding';

/** For each service. The sessions that start first count, and later ones move up as those end. */
const MAX_SESSIONS = 1000;
const MAX_FILES = 1000;

export interface Facts {
  serviceId: number;
  /** Absent once it is deleted, and for the SACH. */
  service?: ServiceRow;
  before?: AnnouncementRow;
  /** By their start. */
  live: LiveSession[];
  files: AnnouncedFile[];
  /** By the id of each live session that has Datacasting files: their shortest update interval. */
  updateIntervals: Map<number, number>;
  /** Holds those of the sessions in `before` that have neither ended nor been deleted. */
  unended: Set<number>;
}

export async function readFacts(db: Repositories, serviceIds: number[]): Promise<Facts[]> {
  const unended = new Set<number>();
  const live = await db.announcements.liveSessions(serviceIds, MAX_SESSIONS);
  const updateIntervals = await db.objectQueries.updateIntervals(live.map(({ id }) => id));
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

async function readFiles(db: Repositories, live: LiveSession[]): Promise<AnnouncedFile[]> {
  const files = await db.objectQueries.announced(
    live.map(({ id }) => id),
    MAX_FILES,
  );
  const conversions = new Map(live.map(({ id, config }) => [id, config.transcode]));
  return files.map((file) => {
    const options = conversions.get(file.sessionId);
    if (!options) return file;
    return { ...file, uri: outputLocation(file.uri, options), etag: '', unicastAvailable: false, byteRange: false };
  });
}
