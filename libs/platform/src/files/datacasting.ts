// Finds the sessions that have Datacasting files, which their providers update periodically.
import type { EntityManager } from 'typeorm';

/** By the id of each of these sessions that has any: their shortest update interval, in seconds. */
export async function readUpdateIntervals(db: EntityManager, sessionIds: number[]): Promise<Map<number, number>> {
  const rows = await db.query<{ id: number; seconds: number }[]>(
    `SELECT session_id AS id, min((entry ->> 'updateIntervalSeconds')::float8) AS seconds FROM delivery_objects
     WHERE session_id = ANY($1) AND entry ? 'updateIntervalSeconds' AND kind = 'listed' GROUP BY 1`,
    [sessionIds],
  );
  return new Map(rows.map(({ id, seconds }) => [id, seconds]));
}
