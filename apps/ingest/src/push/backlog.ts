// Bounds the pushed files that wait for an active session's bearer.
import { wireFormat } from '@bmsc/descriptions';
import { typicalTransmissionBytes } from '@bmsc/flute';
import { Problem, weighBacklog, type Backlog } from '@bmsc/model';
import type { Settings } from '@bmsc/runtime';
import { hasType, type UnitOfWork, type SessionRow } from '@bmsc/store';

/** With this much air time waiting, the source is faster than the session. */
const WARNING_SECONDS = 3;
const WARN_EVERY_MS = 30_000;
const RATE_WINDOW_MS = 10_000;

/** A live source cannot be held back. Its deadlines bound what waits. */
export const hasBacklog = (session: SessionRow): boolean =>
  session.state === 'Session Active' && !hasType(session, 'Application');

async function warn(
  change: UnitOfWork,
  session: SessionRow,
  { incomingKbps, neededKbps }: Backlog,
  wireKbps: number,
): Promise<void> {
  const name = 'incoming-bitrate-exceed-session-capacity';
  if (await change.notifications.wasToldSince(session, name, change.nowMs - WARN_EVERY_MS)) return;
  const reason = `With their FDTs and FEC, the latest files need ${neededKbps} kbit/s on the wire, and the bearer has ${wireKbps}.`;
  change.notify(session, name, { incomingKbps, reason });
}

/** Warns the provider of a source that is too fast, and gives the refusal when no more may be pushed. */
export async function checkBacklog(
  change: UnitOfWork,
  session: SessionRow,
  settings: Settings,
): Promise<Problem | undefined> {
  if (!hasBacklog(session)) return undefined;
  const { nowMs } = change;
  const waiting = await change.objectQueries.backlog(session.id, nowMs - RATE_WINDOW_MS);
  if (waiting.length === 0) return undefined;
  const { address, payloadKbps, wireKbps } = await change.bearers.get(session.bearerId);
  const format = wireFormat(address, session.fec, session.config, settings);
  const backlog = weighBacklog(waiting, (bytes) => typicalTransmissionBytes(format, bytes), wireKbps, nowMs);
  const { waitingSeconds } = backlog;
  const excessSeconds = waitingSeconds - settings.pushBacklogSeconds;
  const tooFast = waitingSeconds > WARNING_SECONDS && backlog.neededKbps > wireKbps;
  if (tooFast || excessSeconds > 0) await warn(change, session, backlog, wireKbps);
  if (excessSeconds <= 0) return undefined;
  const detail = `Files for ${Math.round(waitingSeconds)} s at ${payloadKbps} kbit/s are waiting, and the limit is ${settings.pushBacklogSeconds} s. Push later, or raise the session's bitrate.`;
  return new Problem(429, detail, [], { 'Retry-After': String(Math.ceil(excessSeconds)) });
}
