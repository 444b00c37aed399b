// Which bearers give way when an area cannot carry all that want to be on air (ARP, TS 23.203 6.1.7.3).
import type { Qos } from '../types/session';
import type { Area } from './areas';
import { peakKbps, type Booking } from './capacity';
import {
  arpLevelOf,
  canPreempt,
  HIGHEST_ARP_LEVEL,
  LOWEST_ARP_LEVEL,
  mayUseReserve,
  preemptingLevel,
  resistingLevel,
} from './qos';

/** A bearer that has a session to send now, or a grant in its period. */
export interface Contender {
  bearerId: number;
  rateKbps: number;
  sais: number[];
  qos?: Qos;
  isOnAir: boolean;
}

/** Where a bearer found no room, and the ARP level of the one to which it gives way. */
export interface Displacement {
  area: string;
  sai: number;
  arpLevel: number;
}

/** A limit in one SAI, with the bearers that have been given a place under it. */
interface Room {
  area: string;
  sai: number;
  freeKbps: number;
  /** It is the part outside the reserve, and so no limit to those that may use the reserve. */
  unreserved: boolean;
  /** Of the bearer in it that pre-empts the most. */
  strongest?: Qos;
}

function roomsBySai(areas: Area[]): Map<number, Room[]> {
  const rooms = new Map<number, Room[]>();
  for (const { name: area, sais, 'capacity-kbps': capacity, 'reserved-kbps': reserved } of areas) {
    if (capacity === undefined) continue;
    for (const sai of new Set(sais)) {
      const whole = { area, sai, freeKbps: capacity, unreserved: false };
      rooms.set(sai, [...(rooms.get(sai) ?? []), whole, { ...whole, freeKbps: capacity - reserved, unreserved: true }]);
    }
  }
  return rooms;
}

/** Those that nobody can pre-empt come first. Within a level nothing on air is swapped, and the most are kept. */
function byClaim(a: Contender, b: Contender): number {
  return (
    resistingLevel(a.qos) - resistingLevel(b.qos) ||
    Number(b.isOnAir) - Number(a.isOnAir) ||
    a.rateKbps - b.rateKbps ||
    a.bearerId - b.bearerId
  );
}

/**
 * The bearers that give way, by id. Places are given out from the highest priority down, so a bearer is left out only
 * if it does not fit beside those before it, and one of these can pre-empt it there.
 */
export function displacedBearers(areas: Area[], contenders: Contender[]): Map<number, Displacement> {
  const roomsIn = roomsBySai(areas);
  const displaced = new Map<number, Displacement>();
  for (const { bearerId, rateKbps, sais, qos } of [...contenders].sort(byClaim)) {
    const rooms = sais
      .flatMap((sai) => roomsIn.get(sai) ?? [])
      .filter((room) => !room.unreserved || !mayUseReserve(qos));
    const full = rooms.find(({ freeKbps, strongest }) => freeKbps < rateKbps && canPreempt(strongest, qos));
    if (full) {
      displaced.set(bearerId, { area: full.area, sai: full.sai, arpLevel: arpLevelOf(full.strongest) });
      continue;
    }
    for (const room of rooms) {
      room.freeKbps -= rateKbps;
      if (preemptingLevel(qos) < preemptingLevel(room.strongest)) room.strongest = qos;
    }
  }
  return displaced;
}

/**
 * The most that the bookings of one SAI can need at once, after pre-emption. Any bearer may be paused, so each level
 * in turn is taken as the highest that pre-empts.
 */
export function peakAfterPreemptionKbps(bookings: (Booking & { qos?: Qos })[]): number {
  let peak = 0;
  for (let level = HIGHEST_ARP_LEVEL; level <= LOWEST_ARP_LEVEL; level++) {
    const staying = bookings.filter(({ qos }) => preemptingLevel(qos) >= level && resistingLevel(qos) <= level);
    peak = Math.max(peak, peakKbps(staying, { bearerId: 0, rateKbps: 0, startMs: 0, stopMs: null }));
  }
  return peak;
}
