// Finds the sessions that must be off the air now, because bearers of higher priority need their capacity.
import { airTime, displacedBearers, type Displacement } from '@bmsc/model';
import { Overtaken, type UnitOfWork, type SessionRow, type StartedSession } from '@bmsc/store';
import { grantBookings } from './bookings';

export interface Verdict {
  /** By session id. */
  displaced: Map<number, Displacement>;
  /** The sessions whose rows say otherwise. */
  outdatedIds: number[];
  /** When the schedule of a session can change it next. */
  dueMs: number;
}

function wantsAir(session: StartedSession, nowMs: number): boolean {
  const { state, paused, awaitsSource, missing, offAirMs, scheduled } = session;
  const isReady = state === 'Session Active' || (missing.length === 0 && !awaitsSource);
  const isBroadcast = nowMs < (offAirMs ?? Infinity) && (!scheduled || airTime(scheduled, nowMs).startMs <= nowMs);
  return isReady && isBroadcast && !paused;
}

function nextTurnMs({ scheduled }: StartedSession, nowMs: number): number {
  if (!scheduled) return Infinity;
  const { startMs, stopMs } = airTime(scheduled, nowMs);
  return startMs > nowMs ? startMs : stopMs;
}

/**
 * Runs the change again if others have meanwhile made its verdict wrong. Call it before the sessions change their state,
 * since being on air breaks ties. `leftIds` are those that are known to be outdated, and are left to the clock.
 */
export function confirmVerdict(change: UnitOfWork, sessions: SessionRow[], leftIds: number[]): void {
  if (sessions.length === 0) return;
  const judged = sessions.map((session) => ({ ...session }));
  change.confirm(async () => {
    const outdatedIds = (await judgeContention(change, judged))?.outdatedIds ?? [];
    if (outdatedIds.some((id) => !leftIds.includes(id))) throw new Overtaken();
  });
}

/** `inHand` are rows that the caller has locked, and may not have written yet. */
export async function judgeContention(change: UnitOfWork, inHand: SessionRow[]): Promise<Verdict | undefined> {
  // The transaction may have waited for its locks, and must not undo what was decided meanwhile.
  const nowMs = Date.now();
  if (!(await change.sessionClock.isContested(nowMs))) return undefined;

  const started = (await change.sessionClock.started(nowMs))
    .filter(({ stopMs }) => nowMs < (stopMs ?? Infinity))
    .map((row) => {
      const { state, missing, awaitsSource } = inHand.find(({ id }) => id === row.id) ?? row;
      return { ...row, state, missing, awaitsSource };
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
  const displacedBy = displacedBearers(await change.areas.all(), [...bearers.values()]);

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
