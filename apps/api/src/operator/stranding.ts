// Refuses a change to the areas that would take from sessions what they were granted.
import { ProviderRow, type Change, type PlacedBooking } from '@bmsc/platform';
import { peakAfterPreemptionKbps, Problem, quote, resolveSais, type Area } from '@bmsc/provisioning';

import { grantBookings } from '../bearers/bookings';

const MAX_NAMED = 10;

interface LiveSession extends PlacedBooking {
  /** Absent for a grant. */
  id?: number;
  providerId: number;
  provider: string;
  places: string[];
  missionCritical: boolean;
}

function saisUnder(areas: Area[], { places, missionCritical }: LiveSession): number[] {
  try {
    return resolveSais(places, areas, missionCritical);
  } catch (error) {
    if (error instanceof Problem) return [];
    throw error;
  }
}

function refusal(what: string, sessions: LiveSession[]): Problem {
  const named = sessions
    .slice(0, MAX_NAMED)
    .map(({ id, provider }) => `${id ? `session ${id}` : 'the grant'} of ${provider}`);
  const rest = sessions.length > MAX_NAMED ? ` and ${sessions.length - MAX_NAMED} more` : '';
  return new Problem(409, `${what}: ${named.join(', ')}${rest}. These must end or move first.`);
}

/** `after` holds the same objects as `before` for the areas that stay. The caller holds the allocation lock. */
export async function checkNoneStranded(change: Change, before: Area[], after: Area[]): Promise<void> {
  const sessions = await change.db.query<LiveSession[]>(
    `SELECT sessions.id, providers.id AS "providerId", providers.name AS provider, sais,
            shared -> 'places' AS places, coalesce(shared -> 'qos', '{}') AS qos,
       shared ? 'qos' AS "missionCritical", bearer_id AS "bearerId", booked_kbps AS "rateKbps",
       greatest(start_ms, $1) AS "startMs", stop_ms AS "stopMs"
     FROM sessions JOIN bearers ON bearers.id = bearer_id JOIN providers ON providers.id = sessions.provider_id
     WHERE stop_ms IS NULL OR stop_ms > $1 ORDER BY sessions.id`,
    [change.nowMs],
  );
  const grants: LiveSession[] = [];
  for (const grant of await grantBookings(change)) {
    const { name: provider } = await change.db.findOneByOrFail(ProviderRow, { id: grant.providerId });
    grants.push({ ...grant, provider, places: grant.properties.request.places, missionCritical: false });
  }
  const live = [
    ...grants,
    ...sessions.filter(({ providerId }) => !grants.some((one) => one.providerId === providerId)),
  ];
  const stranded = [...grants, ...sessions].filter((session) => {
    const kept = saisUnder(after, session);
    return saisUnder(before, session).some((sai) => session.sais.includes(sai) && !kept.includes(sai));
  });
  if (stranded.length > 0)
    throw refusal('This would take an area, a cell or an SAI from sessions that use it', stranded);

  for (const { name, sais, 'capacity-kbps': capacity } of after.filter((area) => !before.includes(area))) {
    if (capacity === undefined) continue;
    for (const sai of sais) {
      const there = live.filter((session) => session.sais.includes(sai));
      const peak = peakAfterPreemptionKbps(there);
      if (peak <= capacity) continue;
      throw refusal(`${peak} kbit/s are booked in SAI ${sai} of ${quote(name)}, more than ${capacity} kbit/s`, there);
    }
  }
}
