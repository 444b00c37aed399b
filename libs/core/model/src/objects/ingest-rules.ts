// How an object is listed and fetched, and what a new version does to it.
import { isDeepStrictEqual } from 'node:util';
import { totalRepetitions } from '../files/file-list';
import type { FileEntry } from '../types/listed-file';
import type { Rule, Step } from './events';
import { checkSecondsOf, MAX_BACK_OFF_MS, nextCheckMs } from './fetch-times';
import { isUnsent, type DeliveryObject, type MediaFacts } from './object';
import { notSent, startAgain, takeVersion } from './steps';

/** A file that is not there yet holds up those behind it for this long, and then loses its place. */
export const ORDER_GRACE_MS = 2000;
/** Manifests and initialization segments are repeated for as long as they are in use. */
const ENDLESS = 2 ** 31 - 1;

const earliestMsOf = (entry: FileEntry | null): number => (entry?.earliestFetchSeconds ?? 0) * 1000;

export const listed: Rule<'listed'> = (object, { entry: given, position }, { nowMs, inCarousel }) => {
  const entry = JSON.parse(JSON.stringify({ ...given, seenStatus: undefined, repetitions: undefined })) as FileEntry;
  const repetition = totalRepetitions(given, object.entry ? object : undefined, inCarousel);
  if (repetition === object.repetition && isDeepStrictEqual(entry, object.entry))
    return position === object.position ? undefined : { set: { position } };
  const changed = (key: keyof FileEntry): boolean => object.entry?.[key] !== entry[key];
  const givenMs = entry.targetSeconds === undefined ? null : entry.targetSeconds * 1000;
  const targetMs = changed('targetSeconds') || changed('url') ? givenMs : object.targetMs;
  const missTold = object.missTold && targetMs === object.targetMs;
  const set = { entry, url: entry.url, targetMs, missTold, repetition, position };
  if (changed('url') || (!object.content && (changed('earliestFetchSeconds') || changed('latestFetchSeconds')))) {
    const earliestMs = earliestMsOf(entry);
    const awaitedUntilMs = earliestMs > nowMs ? null : nowMs + ORDER_GRACE_MS;
    const again = startAgain(object, 'origin', Math.max(nowMs, earliestMs)).set;
    return {
      set: {
        ...set,
        ...again,
        awaitedUntilMs,
        roundsSent: 0,
        repairUntilRound: 0,
        turn: object.roundsSent > 0 ? null : object.turn,
      },
    };
  }
  const recounts = ['prepared', 'sent'].includes(object.status) && repetition !== object.repetition;
  const isUnchecked = object.workDueMs === null && object.content !== null;
  return {
    set: {
      ...set,
      ...(recounts && { status: repetition > object.roundsSent ? 'prepared' : 'sent' }),
      ...(isUnchecked && checkSecondsOf(object.entry) !== checkSecondsOf(entry) && { workDueMs: nowMs }),
    },
  };
};

/** A derived object has no URL of the provider's. */
export const relocated: Rule<'relocated'> = ({ kind }, { location }) => ({
  set: { location, ...(kind === 'derived' && { url: location }) },
});

export const fetchWanted: Rule<'fetch-wanted'> = ({ kind, modifiedMs }, _, { nowMs }) =>
  kind === 'media' ? { set: { workDueMs: nowMs, validators: {}, modifiedMs: modifiedMs ?? nowMs } } : undefined;

export const fetchUnchanged: Rule<'fetch-unchanged'> = (object, { validators = object.validators }, { nowMs }) => ({
  set: { validators, reason: null, failures: 0, workDueMs: nextCheckMs(object.entry, nowMs) },
});

/**
 * A version that we have stays on air. The provider hears of a file's failure once, and again when its cause changes;
 * the failures of segments are told for the whole presentation.
 */
export const fetchFailed: Rule<'fetch-failed'> = (object, { reason, httpStatus, retryMs }) => {
  const { media, content, failures } = object;
  return {
    set: {
      ...{ reason, failures: failures + 1, awaitedUntilMs: null, workDueMs: retryMs },
      ...(media && { media: { ...media, fault: httpStatus } }),
      ...(!content && { status: 'fetch failed', validators: {} }),
    },
    notices: media || reason === object.reason ? [] : notSent(object, reason, httpStatus),
  };
};

/** A live object needs no preparation, so the sender is next. */
function asMedia(media: MediaFacts): Step['set'] {
  const repetition = media.role === 'segment' ? 1 : ENDLESS;
  return { media, repetition, status: media.aired ? 'prepared' : 'withheld', reason: null, workDueMs: null };
}

/** Whether a worker is converting it, or has done so, and the result is still to go on air. */
const isConverting = (object: DeliveryObject): boolean =>
  isUnsent(object) && object.status !== 'transmitting' && (object.needs !== null || object.transcoded !== null);

/** A listed file's target time is not that of an update which comes after it, once the file has gone on air. */
const hasOutlivedTarget = (object: DeliveryObject, nowMs: number): boolean =>
  object.kind === 'listed' &&
  (object.targetMs ?? Infinity) < nowMs &&
  (object.roundsSent > 0 || object.status === 'transmitting');

export const arrived: Rule<'arrived'> = (object, { version, position, validators, hold, media }, circumstances) => {
  const { nowMs, sessionState } = circumstances;
  const isActive = sessionState === 'Session Active';
  const taken = takeVersion(object, hasOutlivedTarget(object, nowMs) ? { ...version, targetMs: null } : version, nowMs);
  if (media) {
    const held = hold && { ...hold, status: 'fetched' as const };
    return { set: { ...taken, ...asMedia(media), ...held, turn: null, position: position ?? object.position } };
  }
  // A correction replaces a version at once. If every version did, one that takes long to convert would never be sent.
  const isMoreUrgent = (version.targetMs ?? Infinity) < (object.targetMs ?? Infinity);
  const mustWait = object.kind === 'pushed' && object.hasSkipped && isActive && !isMoreUrgent;
  if (mustWait && isConverting(object)) return { set: { successor: version } };
  const wasWaiting = object.version > 0 && isUnsent(object) && object.status !== 'transmitting';
  const set = { ...taken, ...hold, ...(validators && { validators }), hasSkipped: wasWaiting && isActive };
  // Off the air no queue moves, so pushed files stay in the order of their last versions: a playlist follows its segments.
  if (wasWaiting && (isActive || position === undefined)) return { set };
  // A listed file's new version goes first, unless it changes faster than it is sent: it would shut out all behind it.
  if (position === undefined) return { set: { ...set, turn: object.roundsSent > 0 ? null : object.turn } };
  return { set: { ...set, turn: null, position } };
};

export const roleChanged: Rule<'role-changed'> = (object, { media, targetMs }, { nowMs }) => {
  if (!object.content) return { set: { media } };
  // Its TOI may have been closed.
  if (media.role === 'init') return { set: { ...asMedia(media), targetMs: null, toiFingerprint: null } };
  return { set: { ...asMedia(media), ...(targetMs !== undefined && { targetMs, modifiedMs: nowMs }) } };
};

/** A provider need not have its files ready before the start (TS 26.348 5.5.2), so earlier failures do not count. */
export const sessionStarted: Rule<'session-started'> = ({ workDueMs }, _, { nowMs }) =>
  workDueMs === null ? undefined : { set: { workDueMs: nowMs, failures: 0 } };

/** Work that is further ahead than any pause or interval was planned before the clock was set back. It is due now. */
export const workReplanned: Rule<'work-replanned'> = ({ workDueMs, entry, failures, status }, _, { nowMs }) => {
  const intervalMs = failures === 0 && status !== 'fetched' ? (checkSecondsOf(entry) ?? 0) * 1000 : 0;
  const isTooFar = (workDueMs ?? 0) > Math.max(nowMs + MAX_BACK_OFF_MS + intervalMs, earliestMsOf(entry));
  return isTooFar ? { set: { workDueMs: nowMs, awaitedUntilMs: null } } : undefined;
};
