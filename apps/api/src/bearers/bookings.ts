// What is booked from now on: by sessions, and by the grants that providers hold.
import { AuthorizationRow, type Change } from '@bmsc/platform';
import type { Authorization, Booking, Qos } from '@bmsc/provisioning';
import type { EntityManager } from 'typeorm';

export interface PlacedBooking extends Booking {
  sais: number[];
  qos: Qos;
}

/** What has been promised is never taken. */
const QOS_OF_GRANT: Qos = { preemptable: false };

export async function authorizationOf(db: EntityManager, providerId: number): Promise<Authorization | undefined> {
  return (await db.findOneBy(AuthorizationRow, { providerId }))?.properties;
}

/** `condition` takes its value as `$2`. */
export function sessionBookings({ db, nowMs }: Change, condition: string, value: unknown): Promise<PlacedBooking[]> {
  return db.query(
    `SELECT bearer_id AS "bearerId", booked_kbps AS "rateKbps", greatest(start_ms, $1) AS "startMs", stop_ms AS "stopMs", sais,
       coalesce(shared -> 'qos', '{}') AS qos
     FROM sessions JOIN bearers ON bearers.id = bearer_id WHERE (stop_ms IS NULL OR stop_ms > $1) AND ${condition}`,
    [nowMs, value],
  );
}

/** Each counts as one bearer, whose id is its provider's, negated. */
export async function grantBookings({ db, nowMs }: Change): Promise<(PlacedBooking & AuthorizationRow)[]> {
  const grants = (await db.find(AuthorizationRow)).map((row) => {
    const { sais, start, stop, bitrate } = row.properties.granted;
    const times = { startMs: Math.max(start * 1000, nowMs), stopMs: stop && stop * 1000 };
    return { ...row, ...times, bearerId: -row.providerId, rateKbps: bitrate, sais, qos: QOS_OF_GRANT };
  });
  return grants.filter(({ stopMs }) => (stopMs ?? Infinity) > nowMs);
}

/** All that takes capacity in any of these SAIs. A grant stands for its provider's sessions, which lie within it. */
export async function areaBookings(change: Change, sais: number[], exceptProviderId = 0): Promise<PlacedBooking[]> {
  const grants = await grantBookings(change);
  const apart = [exceptProviderId, ...grants.map(({ providerId }) => providerId)];
  const condition = `sais && $2::int[] AND bearers.provider_id NOT IN (${apart.join()})`;
  return [
    ...grants.filter(
      ({ providerId, ...grant }) => providerId !== exceptProviderId && grant.sais.some((sai) => sais.includes(sai)),
    ),
    ...(await sessionBookings(change, condition, sais)),
  ];
}
