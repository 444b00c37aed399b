// Finds the sessions that must be off the air now, because bearers of higher priority need their capacity.
import type { Change, SessionRow } from '@bmsc/platform';
import { airTime, displacedBearers, type Contender, type Displacement, type SessionConfig } from '@bmsc/provisioning';
import { loadAreas } from './areas';
import { grantBookings } from './bookings';

/** Has a row while anything can be pre-empted at the time `$1`, or is. Both halves are answered by partial indexes. */
export const CONTESTED = `SELECT FROM sessions WHERE preempted UNION ALL
  SELECT FROM bearers JOIN sessions ON bearer_id = bearers.id
  WHERE shared @> '{"qos": {"mayPreempt": true}}' AND state <> 'Session Terminated' AND start_ms <= $1`;

export interface Verdict {
  /** By session id. */
  displaced: Map<number, Displacement>;
  /** The sessions whose rows say otherwise. */
  outdatedIds: number[];
  /** When the schedule of a session can change it next. */
  dueMs: number;
}

interface Started
  extends
    Omit<Contender, 'isOnAir'>,
    Pick<SessionRow, 'id' | 'providerId' | 'state' | 'stopMs' | 'offAirMs' | 'preempted' | 'awaitsSource' | 'missing'> {
  paused: boolean;
  /** Only of a session that is silent between its occurrences. */
  scheduled: SessionConfig | null;
}

const STARTED = `SELECT sessions.id, sessions.provider_id AS "providerId", state, stop_ms AS "stopMs", off_air_ms AS "offAirMs",
    preempted, awaits_source AS "awaitsSource", missing, (config -> 'paused')::boolean AS paused,
    CASE WHEN config ?| '{recurrence,overrides}' THEN config END AS scheduled,
    bearer_id AS "bearerId", booked_kbps AS "rateKbps", sais, coalesce(shared -> 'qos', '{}') AS qos
  FROM sessions JOIN bearers ON bearers.id = bearer_id
  WHERE state = 'Session Active' OR state IN ('Session Idle', 'Session Announced') AND start_ms <= $1`;

function wantsAir(session: Started, nowMs: number): boolean {
  const { state, paused, awaitsSource, missing, offAirMs, scheduled } = session;
  const isReady = state === 'Session Active' || (missing.length === 0 && !awaitsSource);
  const isBroadcast = nowMs < (offAirMs ?? Infinity) && (!scheduled || airTime(scheduled, nowMs).startMs <= nowMs);
  return isReady && isBroadcast && !paused;
}

function nextTurnMs({ scheduled }: Started, nowMs: number): number {
  if (!scheduled) return Infinity;
  const { startMs, stopMs } = airTime(scheduled, nowMs);
  return startMs > nowMs ? startMs : stopMs;
}

/** `inHand` are rows that the caller has locked, and may not have written yet. */
export async function judgeContention(change: Change, inHand: SessionRow[]): Promise<Verdict | undefined> {
  const { db } = change;
  // The transaction may have waited for its locks, and must not undo what was decided meanwhile.
  const nowMs = Date.now();
  if ((await db.query<unknown[]>(`${CONTESTED} LIMIT 1`, [nowMs])).length === 0) return undefined;

  const started = (await db.query<Started[]>(STARTED, [nowMs]))
    .filter(({ stopMs }) => nowMs < (stopMs ?? Infinity))
    .map((row) => {
      const { missing, awaitsSource } = inHand.find(({ id }) => id === row.id) ?? row;
      return { ...row, missing, awaitsSource };
    });
  // A grant stands for its provider's sessions.
  const grants = (await grantBookings(change)).filter(({ startMs }) => startMs <= nowMs);
  const wanting = started.filter(
    (session) => wantsAir(session, nowMs) && !grants.some(({ providerId }) => providerId === session.providerId),
  );
  const onAir = new Set(wanting.filter(({ state }) => state === 'Session Active').map(({ bearerId }) => bearerId));
  const bearers = new Map(
    [...grants, ...wanting].map((one) => [one.bearerId, { ...one, isOnAir: onAir.has(one.bearerId) }]),
  );
  const displacedBy = displacedBearers(await loadAreas(db), [...bearers.values()]);

  const displaced = new Map<number, Displacement>();
  for (const { id, bearerId } of wanting) {
    const displacement = displacedBy.get(bearerId);
    if (displacement) displaced.set(id, displacement);
  }
  return {
    displaced,
    outdatedIds: started.filter(({ id, preempted }) => preempted !== displaced.has(id)).map(({ id }) => id),
    dueMs: started.reduce((dueMs, session) => Math.min(dueMs, nextTurnMs(session, nowMs)), Infinity),
  };
}
