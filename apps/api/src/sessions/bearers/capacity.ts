// Refuses a session that takes more than its provider or its areas have left. The caller holds the allocation lock.
import {
  arpAsksForMore,
  canPreempt,
  checkAreas,
  checkArpLevel,
  excessOver,
  mayUseReserve,
  peakKbps,
  refuse,
  type Booking,
} from '@bmsc/model';
import type { BearerRow, UnitOfWork, PlacedBooking, ProviderRow, SessionRow } from '@bmsc/store';
import { areaBookings } from './bookings';

type Claim = Pick<SessionRow, 'startMs' | 'stopMs'> & { bearer: BearerRow };

/**
 * What a session was granted stays its own, even after the operator has lowered a limit or sessions of higher
 * priority have filled the area. Only an update that asks for more is judged again.
 */
export function asksForMore(granted: Claim, wanted: Claim, nowMs: number): boolean {
  return (
    wanted.bearer.id !== granted.bearer.id ||
    wanted.bearer.bookedKbps > granted.bearer.bookedKbps ||
    wanted.bearer.sais.some((sai) => !granted.bearer.sais.includes(sai)) ||
    arpAsksForMore(granted.bearer.shared.qos, wanted.bearer.shared.qos) ||
    Math.max(wanted.startMs, nowMs) < granted.startMs ||
    (wanted.stopMs ?? Infinity) > (granted.stopMs ?? Infinity)
  );
}

/**
 * The bearer must fit its provider's entitlement, and its grant or else each area, whenever any of its sessions runs.
 * In an area, what it can pre-empt does not count.
 */
export async function checkCapacity(
  change: UnitOfWork,
  { id: providerId, entitlement }: ProviderRow,
  bearer: BearerRow,
): Promise<void> {
  const { qos } = bearer.shared;
  checkArpLevel(entitlement, qos);
  const areas = await change.areas.all();
  checkAreas(entitlement, bearer.sais, areas);
  const peakAmong = (bookings: Booking[]): number =>
    Math.max(...bookings.filter(({ bearerId }) => bearerId === bearer.id).map((own) => peakKbps(bookings, own)));
  const own = (): Promise<PlacedBooking[]> => change.allocation.bookingsOf(providerId, change.nowMs);
  const refusal = (peak: number, limit: number, whose: string): string =>
    `with its ${bearer.bookedKbps} kbit/s on the wire, ${peak} kbit/s would be needed at once; ${whose} is ${limit} kbit/s`;

  const granted = entitlement['max-bitrate-kbps'];
  if (granted !== undefined) {
    const peak = peakAmong(await own());
    if (peak > granted) throw refuse('payloadRate', refusal(peak, granted, 'your entitlement'), 403);
  }
  const grant = (await change.authorizations.of(providerId))?.granted;
  if (grant) {
    const excess = excessOver(grant, await own());
    if (excess) throw refuse(excess.field, `${excess.reason} (your authorization)`, 403);
    // The areas have kept this capacity free.
    return;
  }
  for (const { name, sais, 'capacity-kbps': capacity, 'reserved-kbps': reserved } of areas) {
    if (capacity === undefined) continue;
    const limit = mayUseReserve(qos) ? capacity : Math.max(0, capacity - reserved);
    // The capacity holds in each of the area's SAIs: bearers in different ones do not meet.
    for (const sai of sais.filter((own) => bearer.sais.includes(own))) {
      const bookings = await areaBookings(change, [sai]);
      const peak = peakAmong(bookings.filter((other) => !canPreempt(qos, other.qos)));
      if (peak > limit) throw refuse('places', refusal(peak, limit, `the capacity of area "${name}"`), 409);
    }
  }
}
