// Moves a session through its states, with all that goes with each.
import { advance, quote, type Displacement, type SessionState } from '@bmsc/model';
import { isHeld, type UnitOfWork, type SessionRow } from '@bmsc/store';
import { confirmVerdict, judgeContention } from './bearers/contention';
import { endDelivery, retryFetches } from './object-delivery';

/** How soon to look again at a session that another transaction holds locked. */
export const LOCKED_RETRY_MS = 10;

function enter(change: UnitOfWork, session: SessionRow, toState: SessionState): void {
  const fromState = session.state;
  const wasActive = fromState === 'Session Active';
  session.state = toState;
  session.stateSinceMs = change.nowMs;
  if (toState === 'Session Announced' && !wasActive) session.announcedMs = change.nowMs;
  if (toState === 'Session Active') session.activatedMs ??= change.nowMs;
  if (toState === 'Session Terminated') session.preempted = false;
  const event = wasActive ? 'SESSION_DEACTIVATED' : toState === 'Session Active' ? 'SESSION_ACTIVATED' : undefined;
  change.notify(session, 'session-state-change', { fromState, toState }, event);
  change.air(session.id);
  change.wake('announce');
}

/** For a session that is about to be deleted. */
export async function terminate(change: UnitOfWork, session: SessionRow): Promise<void> {
  // The clock gives its capacity to those that wait for it.
  if (session.state === 'Session Active') change.wake('clock');
  if (session.state === 'Session Terminated') return;
  enter(change, session, 'Session Terminated');
  await endDelivery(change, session, 'The session was deleted first.');
}

/**
 * Brings the locked session to the state that its times call for. `startIsNews` says that the provider has not yet
 * been told what it lacks for this start time.
 */
export async function advanceSession(change: UnitOfWork, session: SessionRow, startIsNews: boolean): Promise<void> {
  if (session.startMs <= change.nowMs) return void (await advanceSessions(change, [session], startIsNews));
  setPreempted(change, session, undefined);
  await step(change, session, startIsNews);
}

/**
 * The same for several, and for the sessions that they pre-empt or make room for. It waits for no other session's row,
 * and gives the time at which the clock has to judge pre-emption again.
 */
export async function advanceSessions(
  change: UnitOfWork,
  sessions: SessionRow[],
  startIsNews: boolean,
): Promise<number> {
  const verdict = await judgeContention(change, sessions);
  const otherIds = verdict?.outdatedIds.filter((id) => !sessions.some((own) => own.id === id)) ?? [];
  const others = otherIds.length > 0 ? await change.sessions.lockFree(otherIds) : [];
  const leftIds = otherIds.filter((id) => !others.some((other) => other.id === id));
  confirmVerdict(change, [...others, ...sessions], leftIds);
  for (const session of [...others, ...sessions]) {
    // One whose time is over must not come back for its last moment.
    const isOver = (session.stopMs ?? Infinity) <= Date.now();
    if (!isOver) setPreempted(change, session, verdict?.displaced.get(session.id));
    await step(change, session, startIsNews && sessions.includes(session));
  }
  return leftIds.length > 0 ? Date.now() + LOCKED_RETRY_MS : (verdict?.dueMs ?? Infinity);
}

function setPreempted(change: UnitOfWork, session: SessionRow, displacement: Displacement | undefined): void {
  if (session.preempted === (displacement !== undefined)) return;
  session.preempted = displacement !== undefined;
  change.air(session.id);
  change.wake('announce');
  if (!displacement) return;
  const { arpLevel, sai, area } = displacement;
  const reason = `The session is pre-empted: a bearer of ARP priority level ${arpLevel} needs the capacity in SAI ${sai} of area ${quote(area)}. It goes on when there is room again.`;
  change.notify(session, 'network-is-down', { reason });
}

async function step(change: UnitOfWork, session: SessionRow, startIsNews: boolean): Promise<void> {
  const { startMs, stopMs, missing, awaitsSource } = session;
  const { announceSeconds } = session.config;
  const wasActive = session.state === 'Session Active';
  const held = isHeld(session) || (awaitsSource && !wasActive);
  const times = {
    startMs,
    stopMs,
    held,
    announceMs: announceSeconds === undefined ? undefined : announceSeconds * 1000,
  };
  const { entered, dueMs } = advance(session.state, times, missing.length === 0, change.nowMs);
  entered.forEach((state) => enter(change, session, state));
  session.dueMs = dueMs;
  const { state } = session;
  const startHasCome = startIsNews && startMs <= change.nowMs;
  if (state === 'Session Idle' && startHasCome) {
    const reason = 'The session is incomplete, and cannot start.';
    change.notify(session, 'session-badly-configured', { fields: missing, reason });
  }
  await change.sessions.saveState(session);
  if (entered.includes('Session Active') || (awaitsSource && startHasCome)) await retryFetches(change, session);
  // What a pause or a pre-emption has cut off waits for its turn again.
  if (wasActive && state === 'Session Announced') await change.objects.applyToAll(session, { type: 'interrupted' });
  if (entered.includes('Session Terminated')) await endDelivery(change, session, 'The session ended first.');
}
