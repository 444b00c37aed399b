// What the QoS of a mission-critical session (TS 29.116 table 5.2.2.1-1) means on an IP network.
import type { Qos } from '../types/session';

const EXPEDITED_FORWARDING = 46;
const AF41 = 34;
const AF31 = 26;

/** The DSCP that the packets carry: voice, then video, then data. Other QCIs take the operator's. */
export const DSCP_OF_QCI: Partial<Record<number, number>> = {
  1: EXPEDITED_FORWARDING,
  2: AF41,
  3: AF41,
  4: AF31,
  65: EXPEDITED_FORWARDING,
  66: EXPEDITED_FORWARDING,
  67: AF41,
  75: AF31,
};

/** TS 23.203 6.1.7.2. */
const GBR_QCIS = [1, 2, 3, 4, 65, 66, 67, 71, 72, 73, 74, 75, 76, 82, 83, 84, 85];
const OPERATOR_QCIS = { first: 128, last: 254 };

/** An MBMS bearer always has a guaranteed rate. */
export function isBearerQci(qci: number): boolean {
  return GBR_QCIS.includes(qci) || (Number.isInteger(qci) && qci >= OPERATOR_QCIS.first && qci <= OPERATOR_QCIS.last);
}

/** Also the ARP of a session that is not mission-critical. The two flags have the defaults of TS 29.212. */
export const DEFAULT_QOS: Required<Omit<Qos, 'gbrKbps'>> = {
  qci: 4,
  arpLevel: 9,
  mayPreempt: false,
  preemptable: true,
};

export const HIGHEST_ARP_LEVEL = 1;
export const LOWEST_ARP_LEVEL = 15;
const LOWEST_LEVEL_FOR_RESERVE = 8;

export const arpLevelOf = (qos: Qos | undefined): number => qos?.arpLevel ?? DEFAULT_QOS.arpLevel;

/** Whether it may use the capacity that an area holds in reserve. */
export const mayUseReserve = (qos: Qos | undefined): boolean => arpLevelOf(qos) <= LOWEST_LEVEL_FOR_RESERVE;

/** The level with which it pre-empts. Nothing lies below the lowest. */
export function preemptingLevel(qos: Qos | undefined): number {
  return (qos?.mayPreempt ?? DEFAULT_QOS.mayPreempt) ? arpLevelOf(qos) : LOWEST_ARP_LEVEL;
}

/** The level with which it resists pre-emption. Nothing lies above the highest. */
export function resistingLevel(qos: Qos | undefined): number {
  return (qos?.preemptable ?? DEFAULT_QOS.preemptable) ? arpLevelOf(qos) : HIGHEST_ARP_LEVEL;
}

/** TS 23.203 6.1.7.3. */
export function canPreempt(qos: Qos | undefined, other: Qos | undefined): boolean {
  return preemptingLevel(qos) < resistingLevel(other);
}

/** Whether a bearer that fitted its areas with the one ARP has to be judged again with the other. */
export function arpAsksForMore(granted: Qos | undefined, wanted: Qos | undefined): boolean {
  return (
    arpLevelOf(wanted) < arpLevelOf(granted) ||
    (mayUseReserve(granted) && !mayUseReserve(wanted)) ||
    preemptingLevel(wanted) > preemptingLevel(granted) ||
    resistingLevel(wanted) < resistingLevel(granted)
  );
}
