// What a provider asks to be authorized for, and what it can be granted of that (TMB2 8.18.2.2).
import { z } from 'zod';
import { findArea, resolveSais, type Area } from '../bearers/areas';
import { peakKbps, type Booking } from '../bearers/capacity';
import { quote } from '../problem';
import { Refusal, refuse, type Fault, type Field } from '../types/refusal';
import type { AuthorizationRequest } from '../types/service';
import type { Entitlement } from './entitlement';

export const grantSchema = z.object({
  sais: z.array(z.int()),
  start: z.int(),
  stop: z.int().nullable(),
  services: z.int(),
  bitrate: z.int(),
});
export type Grant = z.output<typeof grantSchema>;

export interface Authorization {
  request: AuthorizationRequest;
  /** What the provider may use, and what is kept free for it. */
  granted: Grant;
  /** Where the grant falls short of the request, and why. */
  cuts: Fault[];
}

export interface Network {
  areas: Area[];
  /** What other providers' sessions and grants take. */
  bookings: (Booking & { sais: number[] })[];
}

/** Notes that this field is granted in part. */
type Cut = (field: Field, reason: string) => void;

function grantSais(asked: AuthorizationRequest, entitlement: Entitlement, areas: Area[], cut: Cut): number[] {
  let wanted: number[];
  try {
    wanted = resolveSais(asked.places, areas, false);
  } catch (error) {
    throw error instanceof Refusal
      ? new Refusal(error.status, { ...error.fault, field: 'authorization.places' })
      : error;
  }
  const allowed = entitlement.areas?.flatMap((name) => findArea(areas, name)?.sais ?? []) ?? wanted;
  const outside = wanted.filter((sai) => !allowed.includes(sai));
  const reason = `SAI ${outside.slice(0, 20).join(', ')} is outside the areas of your entitlement: ${entitlement.areas?.join(', ') || 'none'}`;
  if (outside.length === wanted.length) throw refuse('authorization.places', reason, 403);
  if (outside.length > 0) cut('authorization.places', reason);
  return wanted.filter((sai) => allowed.includes(sai));
}

function grantPeriod(
  asked: AuthorizationRequest,
  entitlement: Entitlement,
  nowSeconds: number,
  cut: Cut,
): Pick<Grant, 'start' | 'stop'> {
  const { 'not-before': from = 0, 'not-after': until = Infinity } = entitlement;
  const { startSeconds: wantedStart = nowSeconds, stopSeconds: wantedStop = Infinity } = asked;
  if (wantedStop <= Math.max(wantedStart, nowSeconds)) {
    throw refuse('authorization.stop', `must lie after the start, and after the time now, which is ${nowSeconds}`);
  }
  const [start, stop] = [Math.max(wantedStart, from), Math.min(wantedStop, until)];
  if (stop <= Math.max(start, nowSeconds)) {
    const [field, reason]: [Field, string] =
      wantedStop <= from ? ['authorization.stop', `begins at ${from}`] : ['authorization.start', `ends at ${until}`];
    throw refuse(field, `leaves no time within your entitlement, which ${reason}`, 403);
  }
  if (start > wantedStart) cut('authorization.start', `your entitlement begins at ${from}`);
  if (stop < wantedStop) cut('authorization.stop', `your entitlement ends at ${until}`);
  return { start, stop: stop === Infinity ? null : stop };
}

interface Limit {
  most: number;
  reason: string;
  /** Of the refusal when it leaves nothing. */
  status: number;
}

function grantAmount(field: Field, asked: number, limits: Limit[], cut: Cut): number {
  const [tightest] = limits.filter(({ most }) => most < asked).sort((a, b) => a.most - b.most);
  if (!tightest) return asked;
  if (tightest.most <= 0) throw refuse(field, tightest.reason, tightest.status);
  cut(field, tightest.reason);
  return tightest.most;
}

/** The part of an area that is kept for high priorities is never promised. */
function capacityLimits({ areas, bookings }: Network, sais: number[], period: Booking): Limit[] {
  return areas.flatMap(({ name, 'capacity-kbps': capacity, 'reserved-kbps': reserved, ...area }) => {
    if (capacity === undefined) return [];
    return area.sais
      .filter((sai) => sais.includes(sai))
      .map((sai) => {
        const most = Math.max(
          0,
          capacity -
            reserved -
            peakKbps(
              bookings.filter((one) => one.sais.includes(sai)),
              period,
            ),
        );
        return {
          most,
          reason: `${most} kbit/s are free in SAI ${sai} of area ${quote(name)} in that period`,
          status: 409,
        };
      });
  });
}

/** Refuses a request of which nothing would be left. */
export function authorize(
  asked: AuthorizationRequest,
  entitlement: Entitlement,
  network: Network,
  nowMs: number,
): Authorization {
  const cuts: Fault[] = [];
  const cut: Cut = (field, reason) => void cuts.push({ field, reason });
  const entitled = (most = Infinity, unit: string): Limit => ({
    most,
    reason: `your entitlement allows ${most} ${unit}`,
    status: 403,
  });
  const sais = grantSais(asked, entitlement, network.areas, cut);
  const { start, stop } = grantPeriod(asked, entitlement, Math.floor(nowMs / 1000), cut);
  const services = grantAmount(
    'authorization.services',
    asked.services,
    [entitled(entitlement['max-services'], 'services')],
    cut,
  );
  const period = { bearerId: 0, rateKbps: 0, startMs: Math.max(start * 1000, nowMs), stopMs: stop && stop * 1000 };
  const limits = [entitled(entitlement['max-bitrate-kbps'], 'kbit/s'), ...capacityLimits(network, sais, period)];
  const bitrate = grantAmount('authorization.wireRate', asked.wireKbps, limits, cut);
  return { request: asked, granted: { sais, start, stop, services, bitrate }, cuts };
}

/** The session's field at fault, if a provider's unended sessions do not all lie within its grant. */
export function excessOver(grant: Grant, own: Network['bookings']): Fault | undefined {
  const outside = own.flatMap(({ sais }) => sais).find((sai) => !grant.sais.includes(sai));
  if (outside !== undefined) return { field: 'places', reason: `SAI ${outside} is outside the granted area` };
  if (own.some(({ startMs }) => startMs < grant.start * 1000)) {
    return { field: 'start', reason: `a session starts before ${grant.start}, when the grant begins` };
  }
  if (own.some(({ stopMs }) => (stopMs ?? Infinity) > (grant.stop ?? Infinity) * 1000)) {
    return { field: 'stop', reason: `a session runs past ${grant.stop}, when the grant ends` };
  }
  const peak = peakKbps(own, { bearerId: 0, rateKbps: 0, startMs: 0, stopMs: null });
  if (peak <= grant.bitrate) return undefined;
  return {
    field: 'payloadRate',
    reason: `${peak} kbit/s would be needed at once, and ${grant.bitrate} kbit/s are granted`,
  };
}
