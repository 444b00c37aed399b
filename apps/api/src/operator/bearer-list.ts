// Reads the bearers that are in use or booked, of all providers.
import { Store } from '@bmsc/platform';
import type { BearerView } from '@bmsc/provisioning';
import { Injectable } from '@nestjs/common';

export interface BearerFilter {
  id?: number;
  session?: number;
}

@Injectable()
export class BearerList {
  constructor(private readonly store: Store) {}

  find({ id, session }: BearerFilter): Promise<BearerView[]> {
    return this.store.db.query(
      `SELECT bearers.id, providers.name AS provider, address, port, tmgi, sais, payload_kbps AS "payload-kbps",
         wire_kbps AS "wire-kbps", booked_kbps AS "booked-kbps", coalesce(lease_until > now(), false) AS held,
         json_agg(json_build_object('id', sessions.id, 'service-res-id', service_id, 'tsi', tsi, 'session-state', state,
           'session-start', start_ms / 1000, 'session-stop', stop_ms / 1000) ORDER BY sessions.id) AS sessions
       FROM bearers JOIN providers ON providers.id = bearers.provider_id JOIN sessions ON bearer_id = bearers.id
       WHERE state <> 'Session Terminated' AND ($1::int IS NULL OR bearers.id = $1)
         AND ($2::int IS NULL OR bearers.id = (SELECT bearer_id FROM sessions WHERE id = $2 AND state <> 'Session Terminated'))
       GROUP BY bearers.id, providers.name ORDER BY bearers.id`,
      [id, session],
    );
  }
}
