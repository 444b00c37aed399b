// The steps that several events share: starting an object again, taking a version, and giving one up.
import type { Notice, Step } from './events';
import { isUnsent, type DeliveryObject, type Version } from './object';

type Columns = NonNullable<Step['set']>;

/** Whatever a worker is doing with it no longer counts. */
export function newWork({ workTicket }: DeliveryObject, workDueMs: number | null): Columns {
  return { workTicket: workTicket + 1, workDueMs, needs: null };
}

/** The one way to start again: from a new fetch, from the content as it came, or from what a conversion made of it. */
export function startAgain(object: DeliveryObject, from: 'origin' | 'original' | 'conversion', dueMs: number): Step {
  const work = { ...newWork(object, dueMs), reason: null, failures: 0, encoded: null };
  if (from === 'conversion') return { set: { ...work, status: 'fetched' } };
  const unconverted = { ...work, transcoded: null };
  if (from === 'original') return { set: { ...unconverted, status: 'fetched' }, dropsDerived: !!object.transcoded };
  return { set: { ...unconverted, status: 'pending', content: null, validators: {} } };
}

/** The version is sent from its first round on. What was derived from the last stays until this one is converted. */
export function takeVersion(object: DeliveryObject, version: Version, nowMs: number): Columns {
  // A miss that was told before the first content came was told of this version.
  const missTold = object.missTold && !object.content;
  const fresh = {
    successor: null,
    roundsSent: 0,
    repairUntilRound: 0,
    missTold,
    lateMs: null,
    version: object.version + 1,
  };
  return { ...startAgain(object, 'original', nowMs).set, ...version, ...fresh };
}

/** Adds to a step after which the present version is on air, or never will be, that the next takes its place. */
export function withSuccessor(object: DeliveryObject, step: Step, nowMs: number): Step {
  if (!object.successor) return step;
  return { ...step, set: { ...step.set, ...takeVersion(object, object.successor, nowMs), turn: null }, goesLast: true };
}

/** TS 26.348 table 5.5-1 has no other message for a file that will not be sent than `file-fetch-error`. */
export function notSent({ url }: Pick<DeliveryObject, 'url'>, reason: string, httpStatus = 0): Notice[] {
  return [{ name: 'file-fetch-error', facts: { fileUrl: url, httpStatus, reason } }];
}

/** Whether the provider counts on its being sent. We write manifests ourselves, and have taken no segment that is still to fetch. */
export function isOwed(object: DeliveryObject): boolean {
  const { kind, media, content } = object;
  return isUnsent(object) && (kind !== 'media' || (media?.role === 'segment' && content !== null));
}
