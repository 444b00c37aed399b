// Whether a receiver is where a session is broadcast (TS 26.346 7.6.2.1, 7.8).
import type { ReceivedService } from '@bmsc/announcement';
import type { AdmittedSession } from './filtering';

/** It stands for the whole PLMN (TS 23.003 15.3). */
const EVERYWHERE = 0;

/** A receiver that names no area is in all of them. */
export function markAreas(service: ReceivedService, own: number[] = []): ReceivedService {
  if (own.length === 0) return service;
  const sessions = service.sessions.map((session): AdmittedSession => {
    const { serviceAreas } = session;
    const areas = serviceAreas.length > 0 ? serviceAreas : service.availability.flatMap((one) => one.serviceAreas);
    const isHere = areas.length === 0 || areas.some((area) => area === EVERYWHERE || own.includes(area));
    return isHere ? session : { ...session, isElsewhere: true };
  });
  return { ...service, sessions };
}

export const isHere = ({ isElsewhere }: AdmittedSession): boolean => !isElsewhere;
