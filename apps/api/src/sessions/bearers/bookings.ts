// What is booked from now on: by sessions, and by the grants that providers hold.
import type { Qos } from '@bmsc/model';
import type { AuthorizationRow, UnitOfWork, PlacedBooking } from '@bmsc/store';

/** What has been promised is never taken. */
const QOS_OF_GRANT: Qos = { preemptable: false };

/** Each counts as one bearer, whose id is its provider's, negated. */
export async function grantBookings({
  authorizations,
  nowMs,
}: UnitOfWork): Promise<(PlacedBooking & AuthorizationRow)[]> {
  const grants = (await authorizations.all()).map((row) => {
    const { sais, start, stop, bitrate } = row.properties.granted;
    const times = { startMs: Math.max(start * 1000, nowMs), stopMs: stop && stop * 1000 };
    return { ...row, ...times, bearerId: -row.providerId, rateKbps: bitrate, sais, qos: QOS_OF_GRANT };
  });
  return grants.filter(({ stopMs }) => (stopMs ?? Infinity) > nowMs);
}

/** All that takes capacity in any of these SAIs. A grant stands for its provider's sessions, which lie within it. */
export async function areaBookings(change: UnitOfWork, sais: number[], exceptProviderId = 0): Promise<PlacedBooking[]> {
  const grants = await grantBookings(change);
  const apart = [exceptProviderId, ...grants.map(({ providerId }) => providerId)];
  return [
    ...grants.filter(
      ({ providerId, ...grant }) => providerId !== exceptProviderId && grant.sais.some((sai) => sais.includes(sai)),
    ),
    ...(await change.allocation.bookingsIn(sais, apart, change.nowMs)),
  ];
}
