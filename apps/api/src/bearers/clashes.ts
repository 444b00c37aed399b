// Refuses a session whose addresses or TMGI another has at the same time. The caller holds the allocation lock.
import type { BearerRow, Change, Settings } from '@bmsc/platform';
import { refuse } from '@bmsc/provisioning';

/** No two sessions have the same flow, and no two bearers the same TMGI, at the same time. */
export async function checkClashes(change: Change, bearer: BearerRow, settings: Settings): Promise<void> {
  const { id, address, port, tmgi } = bearer;
  if (address === settings.sachAddress && port === settings.sachPort) {
    throw refuse('bearer', `${address} port ${port} is the service announcement channel`, 409);
  }
  await checkPacketPorts(change, bearer, settings);
  const [clash] = await change.db.query<{ tsi: number; sameFlow: boolean }[]>(
    `SELECT mine.tsi, flow.same AS "sameFlow"
     FROM bearers JOIN sessions other ON other.bearer_id = bearers.id
       JOIN sessions mine ON mine.bearer_id = $1 AND mine.id <> other.id,
       LATERAL (SELECT address = $2 AND port = $3 AND other.tsi = mine.tsi AS same) flow
     WHERE (address = $2 AND port = $3 OR tmgi = $4) AND (flow.same OR tmgi = $4 AND bearers.id <> $1)
       AND greatest(mine.start_ms, other.start_ms, $5) < least(mine.stop_ms, other.stop_ms, ${Number.MAX_SAFE_INTEGER})
     LIMIT 1`,
    [id, address, port, tmgi, change.nowMs],
  );
  if (!clash) return;
  const what = clash.sameFlow ? `${address} port ${port} with TSI ${clash.tsi}` : `the TMGI ${tmgi}`;
  throw refuse('bearer', `${what} is in use by another session at that time`, 409);
}

/** Packets carry no TSI, so a packet session shares its ports with no other flow. */
async function checkPacketPorts({ db, nowMs }: Change, bearer: BearerRow, settings: Settings): Promise<void> {
  const [clash] = await db.query<{ whole: boolean; port: number }[]>(
    `WITH users AS (
       SELECT sessions.id, bearer_id, port_count, int8range(greatest(start_ms, $3), stop_ms) AS times,
         CASE port_count WHEN 0 THEN '(,)'
           ELSE int4range(port + coalesce(port_offset, 0), port + coalesce(port_offset + port_count, 1)) END AS ports
       FROM sessions JOIN bearers ON bearers.id = bearer_id WHERE address = $2 AND (stop_ms IS NULL OR stop_ms > $3)
       UNION ALL SELECT 0, 0, NULL, '(,)', int4range($5::int, $5::int + 1) WHERE $4 = $2)
     SELECT lower_inf(mine.ports) OR lower_inf(other.ports) AS whole, lower(mine.ports * other.ports) AS port
     FROM users mine JOIN users other ON mine.id <> other.id AND mine.ports && other.ports AND mine.times && other.times
     WHERE mine.bearer_id = $1 AND coalesce(mine.port_count, other.port_count) IS NOT NULL
       AND NOT (other.bearer_id = $1 AND (lower_inf(mine.ports) OR lower_inf(other.ports)))
     LIMIT 1`,
    [bearer.id, bearer.address, nowMs, settings.sachAddress, settings.sachPort],
  );
  if (!clash) return;
  const reason = clash.whole
    ? `${bearer.address} is in use by another bearer at that time, and Forward-only takes a whole group`
    : `${bearer.address} port ${clash.port} is in use at that time, and a packet session shares no port`;
  throw refuse('bearer', reason, 409);
}
