// Converts the names and the keys of the notifications.
import type { QueryRunner } from 'typeorm';
import { fieldsOf } from './fields';
import { rewriteRows } from './rows';

const [IDLE, ANNOUNCED, ACTIVE] = ['Session Idle', 'Session Announced', 'Session Active'];
/** Only a session on air brings these. */
const ON_AIR = ['FileDownloadStarted', 'FileSuccessfullySent', 'NoIncomingData', 'NetworkIsDown'];

const RENAMED_KEYS = new Map([
  ['sessionState', 'toState'],
  ['incomingBitRate', 'incomingKbps'],
  ['fileSize', 'fileBytes'],
  ['transmissionSize', 'transmissionBytes'],
  ['httpErrorCode', 'httpStatus'],
]);

/** What the session's own row says, as long as it exists. */
interface History {
  announcedMs: number | null;
  activatedMs: number | null;
  isPaused: boolean;
  isComplete: boolean;
}

interface OldNotification {
  sessionId: number | null;
  subscriptionId: number;
  name: string;
  keys: { sessionState?: string; badOrMissingParameters?: string[] };
  dateMs: number;
  history: History | null;
}

const HISTORY = `(SELECT json_build_object('announcedMs', announced_ms, 'activatedMs', activated_ms,
    'isPaused', config -> 'paused', 'isComplete', missing = '{}')
  FROM sessions WHERE sessions.id = session_id AND name = 'SessionStateChange')`;

const eventName = (name: string): string =>
  name
    .replace('QoE', 'Qoe')
    .replace(/(?<!^)[A-Z]/g, '-$&')
    .toLowerCase();

/** For the first change of a session that is still stored. Earlier ones may have aged out. */
function likelyStateBefore({ keys: { sessionState: state }, dateMs, history }: OldNotification): string {
  if (state === IDLE || state === ACTIVE) return ANNOUNCED;
  if (!history) return IDLE;
  const wasOnAir = history.activatedMs !== null && history.activatedMs < dateMs;
  if (state === ANNOUNCED) return wasOnAir && (history.announcedMs ?? 0) < dateMs ? ACTIVE : IDLE;
  if (wasOnAir) return history.isPaused ? ANNOUNCED : ACTIVE;
  return history.announcedMs !== null && history.isComplete ? ANNOUNCED : IDLE;
}

/** The sessions must have been converted. */
export function convertNotifications(runner: QueryRunner): Promise<void> {
  const stateOf = new Map<number | null, string>();

  function facts(old: OldNotification): object {
    const { badOrMissingParameters: paths, ...keys } = old.keys;
    const { sessionId, name } = old;
    const fromState = keys.sessionState && (stateOf.get(sessionId) ?? likelyStateBefore(old));
    if (keys.sessionState) stateOf.set(sessionId, keys.sessionState);
    else if (ON_AIR.includes(name) && !stateOf.has(sessionId)) stateOf.set(sessionId, ACTIVE);
    const renamed = Object.entries(keys).map(([key, value]) => [RENAMED_KEYS.get(key) ?? key, value] as const);
    return { ...Object.fromEntries(renamed), fromState, fields: paths && fieldsOf(paths) };
  }

  return rewriteRows<OldNotification>(runner, {
    table: 'notifications',
    select: `session_id AS "sessionId", subscription_id AS "subscriptionId", name, keys, date_ms AS "dateMs",
      ${HISTORY} AS history`,
    columns: { name: 'text', keys: 'jsonb' },
    // What waits for a subscriber of Nmbstf holds its whole body.
    convert: (old) => ({ name: eventName(old.name), keys: old.subscriptionId === 0 ? facts(old) : old.keys }),
  });
}
