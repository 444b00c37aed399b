// A scenario's channel changes. They count from the session's start, so a second run goes on where the first stopped.
import { setTimeout as sleep } from 'node:timers/promises';
import { isObject, overlay, valueAt, type JsonObject } from '@bmsc/model';
import { XmbError, type Session } from '@bmsc/xmb-client';
import { sessionsOf, type AppliedSession } from './applied-session';
import type { Report } from './report';
import type { ChannelChange, SessionEntry } from './scenario';

/** Well below the longest timer, and short enough to notice a clock that was set. */
const MAX_SLEEP_MS = 60_000;

const dueMsOf = (session: Session, { atSeconds }: ChannelChange): number =>
  (session['session-start'] + atSeconds) * 1000;

/** That of the last change that is due, or else the session's own. */
export function channelNow({ changes, properties }: SessionEntry, session: Session): unknown {
  const due = changes.findLast((change) => dueMsOf(session, change) <= Date.now());
  return due ? due.channel : (valueAt(properties, 'x-bmsc', 'channel') ?? null);
}

/** A change replaces the whole channel, whereas a PATCH leaves alone what it does not name. */
export function withChannel(update: JsonObject, session: Session, channel: unknown): JsonObject {
  const resets = Object.keys(session['x-bmsc'].channel ?? {}).map((key) => [key, null] as const);
  const whole = isObject(channel) ? { ...Object.fromEntries(resets), ...channel } : null;
  return overlay(overlay(update, { 'x-bmsc': { channel: null } }), { 'x-bmsc': { channel: whole } }) as JsonObject;
}

/** Makes each change that is due by `untilMs`, when it is due. Of those that have passed, the last holds. */
export async function playChanges(
  session: AppliedSession,
  untilMs: number,
  report: Report,
  signal: AbortSignal,
): Promise<void> {
  const { name, entry, xmb, path, view } = session;
  const passed = entry.changes.findLastIndex((change) => dueMsOf(view, change) <= Date.now());
  for (const change of entry.changes.slice(Math.max(passed, 0))) {
    const dueMs = dueMsOf(view, change);
    if (dueMs > untilMs || dueMs >= (view['session-stop'] ?? Infinity) * 1000) return;
    while (Date.now() < dueMs) await sleep(Math.min(dueMs - Date.now(), MAX_SLEEP_MS), undefined, { signal });
    try {
      const before = await xmb.call<Session>('GET', path);
      if (before['session-state'] === 'Session Terminated')
        return report.add({ kind: 'session', name, outcome: 'ended' });
      const wanted = withChannel({}, before, change.channel);
      const { outcome } = await sessionsOf(xmb).update(entry.place, { view: before, path }, wanted);
      report.add({ kind: 'channel', name, outcome, facts: { at: change.atSeconds, channel: change.channel } });
    } catch (error) {
      if (!(error instanceof XmbError && error.status === 404)) throw error;
      return report.add({ kind: 'session', name, outcome: 'absent' });
    }
  }
}
