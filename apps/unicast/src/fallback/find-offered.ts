// Finds an object that an active session offers by unicast.
import { plainUrl } from '@bmsc/manifests';
import type { Offered } from '@bmsc/store';
import type { Lookups } from '../limits/lookups';

export function findOffered(lookups: Lookups, sessionId: string, href: string): Promise<Offered | undefined> {
  return lookups.read(['fallback', sessionId, href], (db) =>
    db.presentations.findOffered(sessionId, href, plainUrl(href)),
  );
}
