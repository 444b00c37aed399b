// How an object is converted and compressed, and what follows when its bytes are damaged.
import type { Rule } from './events';
import { backOffMs, MAX_BACK_OFF_MS, nextCheckMs } from './fetch-times';
import { DUE_ON_AIR, type DeliveryObject, type ObjectState } from './object';
import { newWork, notSent, startAgain, withSuccessor } from './steps';

const PAST_FETCHED: ObjectState[] = ['preparing', 'prepared', 'prepare failed'];

export const preparationPostponed: Rule<'preparation-postponed'> = (object, { cause }, { nowMs }) => {
  const failures = object.failures + 1;
  const reason = `The preparation will be tried again: ${cause}.`;
  return { set: { reason, failures, workDueMs: nowMs + backOffMs(failures, MAX_BACK_OFF_MS) } };
};

export const preparationFailed: Rule<'preparation-failed'> = (object, { reason }, { nowMs }) => {
  const workDueMs = nextCheckMs(object.entry, nowMs);
  const set = { status: 'prepare failed', reason, needs: null, validators: {}, failures: 0, workDueMs } as const;
  return withSuccessor(object, { set, notices: notSent(object, reason), dropsDerived: object.needs !== null }, nowMs);
};

export const conversionNeeded: Rule<'conversion-needed'> = (_, { needs }, { nowMs }) => ({
  set: { status: 'preparing', reason: null, needs, workDueMs: nowMs },
});

export const converted: Rule<'converted'> = (_, { transcoded }, { nowMs }) => ({
  set: { reason: null, needs: null, transcoded, workDueMs: nowMs },
  dropsDerived: true,
});

export const prepared: Rule<'prepared'> = (object, { encoded, fileBytes, transmissionBytes }, circumstances) => {
  const { roundsSent, repetition, entry, url: fileUrl } = object;
  const set = { reason: null, failures: 0, encoded, workDueMs: nextCheckMs(entry, circumstances.nowMs) };
  // A copy that was made again after the last round serves repair alone.
  if (roundsSent > 0 && roundsSent >= repetition && !circumstances.inCarousel)
    return { set: { ...set, status: 'sent' } };
  const facts = { fileUrl, fileBytes, transmissionBytes };
  return { set: { ...set, status: 'prepared' }, notices: [{ name: 'file-ready-for-transmission', facts }] };
};

/** Without gzip the objects that do not wait lose their copies too: they may be sent again, under another profile. */
export const encodingChanged: Rule<'encoding-changed'> = (object, { isGzip }, { nowMs }) => {
  if (PAST_FETCHED.includes(object.status)) return startAgain(object, 'conversion', nowMs);
  return !isGzip && object.encoded ? { set: { encoded: null } } : undefined;
};

/** Whatever is still to be sent starts again from its original, or from the newer one that waited. */
export const conversionChanged: Rule<'conversion-changed'> = (object, _, { nowMs, inCarousel }) => {
  const { kind, status } = object;
  const isToCome = PAST_FETCHED.includes(status) || status === 'fetched' || inCarousel;
  if (kind === 'derived' || !isToCome || (status === 'fetched' && !object.transcoded)) return undefined;
  return { ...withSuccessor(object, startAgain(object, 'original', nowMs), nowMs), goesLast: false };
};

/** An object that has had all its rounds, or is not meant to go on air, keeps its state. */
function stateOfDamaged({ status, media }: DeliveryObject, inCarousel: boolean): ObjectState {
  if (DUE_ON_AIR.includes(status) || (status === 'sent' && inCarousel)) return 'transmission failed';
  return !media && (status === 'fetched' || status === 'preparing') ? 'prepare failed' : status;
}

/** What we made from the content is made again, with no word to the provider. What was pulled is fetched again. */
export const damaged: Rule<'damaged'> = (object, { part, reason }, { nowMs, inCarousel }) => {
  if (part === 'successor') return { set: { successor: null }, notices: notSent(object, reason) };
  if (part !== 'content') {
    if (part === 'conversion' && !object.transcoded) return undefined;
    const again = startAgain(object, part === 'copy' ? 'conversion' : 'original', nowMs);
    return { ...again, set: { ...again.set, reason } };
  }
  const status = stateOfDamaged(object, inCarousel);
  if (status === object.status && object.reason !== null) return undefined;
  // A manifest that we wrote is written again with its presentation's next pass.
  const isPulled = object.kind === 'listed' || (object.kind === 'media' && object.media?.role !== 'manifest');
  const set = { ...newWork(object, isPulled ? nowMs : null), status, reason, validators: {} };
  return withSuccessor(object, { set, notices: reason === object.reason ? [] : notSent(object, reason) }, nowMs);
};
