// Bounds the pushed files that wait for an active session's bearer.
import { Problem } from '@bmsc/model';
import type { Settings } from '@bmsc/runtime';
import { hasType, type UnitOfWork, type SessionRow } from '@bmsc/store';

/** With this much air time waiting, the source is faster than the session. */
const WARNING_SECONDS = 3;
const WARN_EVERY_MS = 30_000;
const RATE_WINDOW_MS = 10_000;
/** A small file costs its FDTs and padding, whatever its size. */
const MIN_COST_BYTES = 1500;

/** A live source cannot be held back. Its deadlines bound what waits. */
export const hasBacklog = (session: SessionRow): boolean =>
  session.state === 'Session Active' && !hasType(session, 'Application');

async function warn(change: UnitOfWork, session: SessionRow, incomingKbps: number): Promise<void> {
  const name = 'incoming-bitrate-exceed-session-capacity';
  if (await change.notifications.wasToldSince(session, name, change.nowMs - WARN_EVERY_MS)) return;
  change.notify(session, name, { incomingKbps });
}

/** Warns the provider of a source that is too fast, and gives the refusal when no more may be pushed. */
export async function checkBacklog(
  change: UnitOfWork,
  session: SessionRow,
  settings: Settings,
): Promise<Problem | undefined> {
  if (!hasBacklog(session)) return undefined;
  const { nowMs } = change;
  const backlog = await change.objectQueries.backlog(session.id, MIN_COST_BYTES, nowMs - RATE_WINDOW_MS);
  if (backlog.waitingBytes === 0) return undefined;
  const { payloadKbps } = await change.bearers.get(session.bearerId);
  const secondsOf = (bytes: number): number => (bytes * 8) / payloadKbps / 1000;
  // One large file is no fast source, and must not shut out the files behind it.
  const waitingSeconds = secondsOf(backlog.waitingBytes - backlog.largestBytes);
  const excessSeconds = waitingSeconds - settings.pushBacklogSeconds;
  const incomingKbps = Math.round((backlog.recentBytes * 8) / Math.max(1000, nowMs - (backlog.firstRecentMs ?? 0)));
  const tooFast = waitingSeconds > WARNING_SECONDS && incomingKbps > payloadKbps;
  if (tooFast || excessSeconds > 0) await warn(change, session, incomingKbps);
  if (excessSeconds <= 0) return undefined;
  const detail = `Files for ${Math.round(waitingSeconds)} s at ${payloadKbps} kbit/s are waiting, and the limit is ${settings.pushBacklogSeconds} s. Push later, or raise the session's bitrate.`;
  return new Problem(429, detail, [], { 'Retry-After': String(Math.ceil(excessSeconds)) });
}
