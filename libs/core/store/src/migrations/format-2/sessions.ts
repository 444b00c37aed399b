// Converts the sessions and their bearers.
import type { QueryRunner } from 'typeorm';
import { fieldsOf } from './fields';
import type { OldSession, OldShared } from './old-session';
import { rewriteRows } from './rows';
import { sessionConfig, sharedConfig } from './session-config';

/** The session that stands for a bearer: its owner, or else the oldest of those that have not ended. */
const headOf = (bearerId: string, value: string): string => `(
  SELECT ${value} FROM sessions AS head WHERE head.bearer_id = ${bearerId}
  ORDER BY head.owns_bearer DESC, head.state = 'Session Terminated', head.id LIMIT 1)`;

/**
 * Format 1 told of each start, but notifications age out. Without one, the row itself tells: a pause leaves
 * `announced_ms` behind, and a complete session that was not paused went on air at its start.
 */
const ACTIVATION = `
  UPDATE sessions SET activated_ms = coalesce(
    told.date_ms,
    CASE WHEN state = 'Session Active' THEN state_since_ms
         WHEN state = 'Session Announced' AND state_since_ms > announced_ms
           OR state = 'Session Terminated' AND state_since_ms > start_ms AND announced_ms IS NOT NULL AND missing = '{}'
             AND NOT config @> '{"x-bmsc": {"paused": true}}'
           THEN least(greatest(start_ms, announced_ms), state_since_ms) END)
  FROM (SELECT id AS session_id FROM sessions) AS every_session LEFT JOIN (
    SELECT session_id, min(date_ms) AS date_ms FROM notifications
    WHERE keys ->> 'sessionState' = 'Session Active' GROUP BY 1) AS told USING (session_id)
  WHERE id = session_id AND (state = 'Session Terminated' OR start_ms <= $1)`;

interface OldRow {
  config: OldSession;
  missing: string[];
  shareable: boolean;
  sharesWith: { serviceId: number; sessionId: number } | null;
}

/** The notifications must still be those of format 1. */
export async function convertSessions(runner: QueryRunner): Promise<void> {
  // A paused session whose start was moved into the future counts as new, or that start could never be changed.
  await runner.query(ACTIVATION, [Date.now()]);
  await rewriteRows<{ shared: OldShared; isMissionCritical: boolean | null }>(runner, {
    table: 'bearers',
    select: `shared, ${headOf('bearers.id', "head.config -> 'mc-extension'")} AS "isMissionCritical"`,
    columns: { shared: 'jsonb' },
    convert: ({ shared, isMissionCritical }) => ({
      shared: sharedConfig(shared, isMissionCritical === true || 'qos-information' in shared),
    }),
  });
  const head = headOf('sessions.bearer_id', "json_build_object('serviceId', head.service_id, 'sessionId', head.id)");
  await rewriteRows<OldRow>(runner, {
    table: 'sessions',
    select: `config, missing, CASE WHEN NOT owns_bearer THEN ${head} END AS "sharesWith",
      owns_bearer AND (SELECT sharing_id IS NOT NULL FROM bearers WHERE bearers.id = bearer_id) AS shareable`,
    columns: { config: 'jsonb', missing: 'text[]' },
    convert: ({ config, missing, shareable, sharesWith }) => ({
      config: { ...sessionConfig(config), shareable, sharesWith: sharesWith ?? undefined },
      missing: fieldsOf(missing),
    }),
  });
}
