// Finds an object that an active session offers by unicast.
import { plainUrl } from '@bmsc/media';
import type { Content } from '@bmsc/platform';
import type { Caching } from '@bmsc/provisioning';
import type { Lookups } from '../limits/lookups';

export interface Offered {
  content: Content;
  type: string;
  role: string;
  caching: Caching | null;
}

export async function findOffered(lookups: Lookups, sessionId: string, href: string): Promise<Offered | undefined> {
  const [file] = await lookups.read(['fallback', sessionId, href], ({ db }) =>
    db.query<Offered[]>(
      `SELECT content, content_type AS type, media ->> 'role' AS role, config -> 'caching' AS caching
         FROM delivery_objects JOIN sessions ON sessions.id = session_id
         WHERE session_id = $1 AND state = 'Session Active' AND config -> 'unicastDelivery' = 'true'
           AND content IS NOT NULL AND media ->> 'role' <> 'source' AND NOT (status = 'fetched' AND reason IS NOT NULL)
           AND (location = $2 OR kind = 'pushed' AND location = $3) LIMIT 1`,
      [sessionId, href, plainUrl(href)],
    ),
  );
  return file;
}
