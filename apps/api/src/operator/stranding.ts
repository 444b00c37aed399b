// Refuses a change to the areas that would take from sessions what they were granted.
import { peakAfterPreemptionKbps, Problem, quote, resolveSais, type Area } from '@bmsc/model';
import type { UnitOfWork, SessionBooking } from '@bmsc/store';
import { grantBookings } from '../sessions/bearers/bookings';

const MAX_NAMED = 10;

/** A grant has no id. */
type LiveSession = Omit<SessionBooking, 'id'> & { id?: number };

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
export async function checkNoneStranded(change: UnitOfWork, before: Area[], after: Area[]): Promise<void> {
  const sessions = await change.allocation.allBookings(change.nowMs);
  const grants: LiveSession[] = [];
  for (const grant of await grantBookings(change)) {
    const { name: provider } = await change.providers.get(grant.providerId);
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
