// Draws a flow's TOIs from the database, so that they are committed before they go on air.
import { nextToi } from '@bmsc/flute';
import type { Change } from '@bmsc/platform';
import type { FlowAddress } from './flute-flow';

/** The next ones that none of the session's files has. The announcement channel has no session. */
export async function drawTois(
  { db }: Change,
  { address, port, tsi }: FlowAddress,
  count: number,
  sessionId: number | null = null,
): Promise<number[]> {
  const ofFlow = 'address = $1 AND port = $2 AND tsi = $3';
  const [flow] = await db.query<{ lastToi: number; used: number[] }[]>(
    `SELECT last_toi AS "lastToi", ARRAY(SELECT toi FROM delivery_objects WHERE session_id = $4 AND toi_fingerprint IS NOT NULL) AS used
     FROM flows WHERE ${ofFlow} FOR UPDATE`,
    [address, port, tsi, sessionId],
  );
  const inUse = new Set(flow.used);
  const tois = Array.from({ length: count }, () => {
    flow.lastToi = nextToi(flow.lastToi, inUse);
    inUse.add(flow.lastToi);
    return flow.lastToi;
  });
  await db.query(`UPDATE flows SET last_toi = $4 WHERE ${ofFlow}`, [address, port, tsi, flow.lastToi]);
  return tois;
}
