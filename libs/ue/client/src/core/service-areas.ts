// Whether a receiver is where a session is broadcast (TS 26.346 7.3.2.12, 7.6.2.1, 7.8, 11.2.1.2).
import type { ReceivedService, ReceivedSession } from '@bmsc/announcement';
import { parseTmgi } from '@bmsc/sdp';
import type { AdmittedSession, Whereabouts } from './filtering';

/** It stands for the whole PLMN (TS 23.003 15.3). */
const EVERYWHERE = 0;
/** An ECGI is a PLMN, in the three octets that also end a TMGI, and then 28 bits. */
const ECGI = /^(?!0{6})(\d\d[\dF]\d{3})[\dA-F]{7}$/;
const ECGI_DIGITS = 13;

/** A receiver that names no area is in all of them, and one whose cell names no PLMN is in all networks. */
export function markAreas(service: ReceivedService, { serviceAreas: own = [], cell }: Whereabouts): ReceivedService {
  const plmnOctets = cell && ECGI.exec(BigInt(cell).toString(16).toUpperCase().padStart(ECGI_DIGITS, '0'))?.[1];
  const isInArea = ({ serviceAreas }: ReceivedSession): boolean => {
    if (own.length === 0) return true;
    const areas = serviceAreas.length > 0 ? serviceAreas : service.availability.flatMap((one) => one.serviceAreas);
    return areas.length === 0 || areas.some((area) => area === EVERYWHERE || own.includes(area));
  };
  const matching = service.sessions.filter((one) => isInArea(one) && (!plmnOctets || isInNetwork(one, plmnOctets)));
  // Among alternatives, a match with what the receiver knows of its place goes before one that is only assumed.
  const isSure = ({ plmn, serviceAreas }: ReceivedSession): boolean =>
    plmn ? !!plmnOctets : serviceAreas.length > 0 && own.length > 0;
  const taken = oneOfEachGroup(matching, (session) => (session.sdp ? 1 + Number(isSure(session)) : 0));
  if (taken.size === service.sessions.length) return service;
  const sessions = service.sessions.map((one): AdmittedSession =>
    taken.has(one) ? one : { ...one, isElsewhere: true },
  );
  return { ...service, sessions };
}

export const isHere = ({ isElsewhere }: AdmittedSession): boolean => !isElsewhere;

/** The first of the highest rank in each group, and all that are in no group. */
function oneOfEachGroup(sessions: ReceivedSession[], rankOf: (one: ReceivedSession) => number): Set<ReceivedSession> {
  const best = new Map<number | ReceivedSession, ReceivedSession>();
  for (const session of sessions) {
    const rival = best.get(session.group ?? session);
    if (!rival || rankOf(session) > rankOf(rival)) best.set(session.group ?? session, session);
  }
  return new Set(best.values());
}

/** A lone TMGI rules nothing out: that of a receive-only service is not in the network of the cell. */
function isInNetwork({ plmn, sdp }: ReceivedSession, plmnOctets: string): boolean {
  if (plmn && !spellingsOf(plmnOctets).includes(plmn.toUpperCase())) return false;
  return (sdp?.flows ?? []).every(
    ({ tmgi, alternativeTmgis }) =>
      !alternativeTmgis || [tmgi, ...alternativeTmgis].some((one) => one?.endsWith(plmnOctets)),
  );
}

/** 11.2.1.2 asks for three hex digits each, and gives no example: they may be the code's own digits, or its value. */
function spellingsOf(plmnOctets: string): string[] {
  const { mcc, mnc } = parseTmgi(`000000${plmnOctets}`);
  const values = [mcc, mnc].map((code) => Number(code).toString(16).toUpperCase().padStart(3, '0'));
  return [mcc + mnc.padStart(3, '0'), mcc + mnc.padStart(3, 'F'), mcc + mnc.padEnd(3, 'F'), values.join('')];
}
