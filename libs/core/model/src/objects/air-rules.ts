// What the bearer does to an object, and how an object ends.
import { certainMiss } from './early-miss';
import type { Notice, Rule } from './events';
import { DUE_ON_AIR, isCounted, isUnsent, SENDABLE, totalRounds, type DeliveryObject } from './object';
import { isOwed, newWork, notSent, withSuccessor } from './steps';

/** Requests need no credentials, so they must not be able to fill a bearer for good. */
const MAX_REPAIR_ROUNDS = 3;

/** Table 5.5-1 of TS 26.348 has the messages of a file's progress for Files sessions only. */
const forFiles = ({ media }: DeliveryObject, notice: Notice): Notice[] => (media ? [] : [notice]);

export const started: Rule<'started'> = (object, { version, round, url }, { nowMs, sessionState, inCarousel }) => {
  const notices = round === 0 ? forFiles(object, { name: 'file-download-started', facts: { fileUrl: url } }) : [];
  if (sessionState !== 'Session Active') return { notices };
  if (version !== object.version) {
    // The version that it replaced has used its place.
    const hasLostPlace = round === 0 && object.kind === 'pushed' && !object.media && object.status !== 'transmitting';
    return { notices, ...(hasLostPlace && isUnsent(object) && { set: { turn: null }, goesLast: true }) };
  }
  // A sender that was frozen may tell of a round that its successor has sent since.
  if (round < object.roundsSent) return { notices };
  // A carousel's round that began just as the carousel was turned off has been withdrawn, and will not end.
  const willEnd = SENDABLE.includes(object.status) && (!isCounted(object, inCarousel) || round < totalRounds(object));
  return willEnd ? withSuccessor(object, { notices, set: { status: 'transmitting' } }, nowMs) : { notices };
};

export const sent: Rule<'sent'> = (object, event, { nowMs, sessionState, inCarousel }) => {
  const { version, round, url: fileUrl } = event;
  const isCurrent = version === object.version;
  const once = isCounted(object, inCarousel);
  const isComplete = once ? round + 1 >= totalRounds(object) : round === 0;
  // Receivers have it after the first round, so that alone can be late.
  const lateMs = round === 0 ? Math.ceil(event.lateMs ?? 0) : isCurrent ? (object.lateMs ?? 0) : 0;
  const facts = { fileUrl, ...(lateMs > 0 && { lateMs }) };
  const isRepair = once && isCurrent && round >= object.repetition && round < object.repairUntilRound;
  const notices = isComplete && !isRepair ? forFiles(object, { name: 'file-successfully-sent', facts }) : [];
  if (!isCurrent) return { notices };
  const counted = { roundsSent: (round + 1) % 2 ** 31, lateMs: lateMs > 0 ? lateMs : null };
  // The clock may have ended the session, and given the object up, just before word of its last packet came.
  if (sessionState === 'Session Terminated') return { notices, set: { ...counted, status: 'sent', reason: null } };
  if (!SENDABLE.includes(object.status)) return { notices };
  const status = once && !isComplete ? 'prepared' : 'sent';
  // The close-object flag has told receivers that this TOI will not come again.
  const set = { ...counted, status, ...(once && isComplete && { toiFingerprint: null }) } as const;
  return withSuccessor(object, { notices, set }, nowMs);
};

export const transmissionFailed: Rule<'transmission-failed'> = (object, { version, reason }, circumstances) => {
  if (version !== object.version || circumstances.sessionState !== 'Session Active') return undefined;
  const notices = object.media && !isOwed(object) ? [] : notSent(object, reason);
  return withSuccessor(object, { set: { status: 'transmission failed', reason }, notices }, circumstances.nowMs);
};

/** What was queued and never went out gets its place back, and what was on air goes first. */
export const interrupted: Rule<'interrupted'> = ({ status, turn, roundsSent, repetition }) => {
  if (status === 'prepared' && (turn === null || roundsSent > 0)) return undefined;
  // A carousel's file has no round to wait for if the carousel is turned off.
  return { set: { status: roundsSent > 0 && roundsSent >= repetition ? 'sent' : 'prepared', turn: null } };
};

export const clockSetBack: Rule<'clock-set-back'> = ({ turn }, { byMs }) =>
  turn === null ? undefined : { set: { turn: turn - byMs } };

export const missForeseen: Rule<'miss-foreseen'> = (object, { lateMs, reason, version = object.version }) => {
  if (version !== object.version || object.missTold || (object.content && object.roundsSent > 0)) return undefined;
  const facts = { fileUrl: object.url, lateMs: Math.max(1, Math.ceil(lateMs)), reason };
  return { set: { missTold: true }, notices: forFiles(object, { name: 'file-will-be-late', facts }) };
};

export const startMoved: Rule<'start-moved'> = (object, { startMs }, circumstances) => {
  const miss = certainMiss(object, { nowMs: circumstances.nowMs, startMs });
  if (miss) return missForeseen(object, miss, circumstances);
  return object.missTold ? { set: { missTold: false } } : undefined;
};

/** One more round, ahead of the others and under its old TOI, so that it adds to what receivers have (TS 26.346 9.3.7.3). */
export const repairWanted: Rule<'repair-wanted'> = (object, { toi, toiFingerprint }, { sessionState, inCarousel }) => {
  const { media, roundsSent, repetition } = object;
  const isOver = sessionState !== 'Session Active' || roundsSent >= repetition + MAX_REPAIR_ROUNDS;
  if (isOver || media || object.toi !== toi || !toiFingerprint || !isCounted(object, inCarousel)) return undefined;
  return { set: { status: 'prepared', repairUntilRound: roundsSent + 1, toiFingerprint, turn: null } };
};

/** So that a broadcast starts at the live edge. */
export const leftToUnicast: Rule<'left-to-unicast'> = ({ media }) =>
  media?.role === 'segment' ? { set: { status: 'withheld', reason: 'It was offered by unicast only.' } } : undefined;

/** A file whose further rounds will not come has still been sent, and its provider waits to hear so. */
function cutShort(object: DeliveryObject, inCarousel: boolean): Notice[] {
  const { url: fileUrl, lateMs, roundsSent, repetition, status } = object;
  const isWaiting =
    DUE_ON_AIR.includes(status) && isCounted(object, inCarousel) && roundsSent > 0 && roundsSent < repetition;
  return isWaiting
    ? forFiles(object, { name: 'file-successfully-sent', facts: { fileUrl, ...(lateMs && { lateMs }) } })
    : [];
}

export const sessionEnded: Rule<'session-ended'> = (object, { reason }, { inCarousel }) => {
  const { status, roundsSent, workDueMs } = object;
  const stopped = newWork(object, null);
  if (status === 'sent' || status === 'withheld' || status.endsWith(' failed'))
    return workDueMs === null ? undefined : { set: stopped };
  if (roundsSent > 0) return { set: { ...stopped, status: 'sent' }, notices: cutShort(object, inCarousel) };
  const notices = isOwed(object) ? notSent(object, reason) : [];
  return { set: { ...stopped, status: 'transmission failed', reason }, notices };
};

export const removed: Rule<'removed'> = (object, { reason }, { inCarousel }) => ({
  isRemoved: true,
  notices: reason && isOwed(object) ? notSent(object, reason) : cutShort(object, inCarousel),
});

export const purged: Rule<'purged'> = ({ content, entry, url }) => {
  if (!content) return undefined;
  const gone = { content: null, transcoded: null, encoded: null, successor: null };
  return { set: { ...gone, entry: { url, ...entry, sizeBytes: content.size } } };
};
