// Profile 1a has one delivery method (TS 26.346 L.2.5), so sessions that follow each other take turns at being it.
import type { SessionAnnouncement } from '../service-fragments';

/** Receivers look at the SACH only now and then, and must find the next session's SDP before it starts. */
const HANDOVER_SECONDS = 60;

const entryPointsOf = ({ application }: SessionAnnouncement): string => JSON.stringify(application?.entryPoints);

/** The session whose turn it is. Undefined if the sessions overlap, lie too close, or have different entry points. */
export function sessionInTurn(sessions: SessionAnnouncement[]): SessionAnnouncement | undefined {
  const coming = sessions.filter(({ cancelled }) => !cancelled).sort((a, b) => a.startSeconds - b.startSeconds);
  const follows = (later: SessionAnnouncement, earlier: SessionAnnouncement): boolean =>
    (earlier.stopSeconds ?? Infinity) + HANDOVER_SECONDS <= later.startSeconds &&
    entryPointsOf(earlier) === entryPointsOf(later);
  return coming.slice(1).every((later, at) => follows(later, coming[at])) ? (coming[0] ?? sessions[0]) : undefined;
}
