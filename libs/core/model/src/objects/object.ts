// A delivery object: a file or a segment that a session is to put on air, with the states that it goes through.
import type { ByteRange } from '@bmsc/manifests';
import type { FileEntry } from '../types/listed-file';
import type { SessionConfig } from '../types/session';

/** Those of TS 26.348 table 5.4-5, and `withheld` for a live object that is not meant for the bearer. */
export const OBJECT_STATES = [
  'pending',
  'fetching',
  'fetch failed',
  'fetched',
  'preparing',
  'prepare failed',
  'prepared',
  'transmitting',
  'transmission failed',
  'sent',
  'withheld',
] as const;
export type ObjectState = (typeof OBJECT_STATES)[number];

/** It is to be sent, and is not ready yet. */
export const ON_ITS_WAY: readonly ObjectState[] = ['pending', 'fetching', 'fetched', 'preparing'];
/** It waits for the bearer, or is on it. */
export const DUE_ON_AIR: readonly ObjectState[] = ['prepared', 'transmitting'];
/** The bearer can take it, if only for another round. */
export const SENDABLE: readonly ObjectState[] = [...DUE_ON_AIR, 'sent'];

/** `media` is what an Application session pulls or writes; `derived` is a thumbnail or a caption file of a conversion. */
export type ObjectKind = 'listed' | 'pushed' | 'media' | 'derived';

/** Bytes in the spool. */
export interface Content {
  hash: string;
  size: number;
  /** Base64, as in Content-MD5. */
  md5: string;
}

/** What goes on air in place of an object's own content. */
export interface Transcoded {
  content: Content;
  contentType: string;
  /** Takes the place of the last segment of the object's location. */
  segment: string;
  /** Likewise for the objects that were derived from it. */
  companions: string[];
}

/** What an object is to its presentation. */
export interface MediaFacts {
  /** A `manifest` is made from a source, which is the provider's own and never goes on air. */
  role: 'manifest' | 'init' | 'segment';
  /** False for what `components` leaves to unicast. */
  aired: boolean;
  /** Of a pulled object: the MPD or playlist that named it, and its place there. */
  track?: string;
  place?: number;
  range?: ByteRange;
  /** Of a pulled segment. A single file that holds a whole representation has no such time, and no deadline. */
  giveUpMs?: number;
  /** A segment stays for this long beyond the operator's retention. */
  durationMs?: number;
  /** Why its last fetch failed: the status of the answer, or 0 for none. */
  fault?: number;
}

/** One content of an object, as it arrived. */
export interface Version {
  content: Content;
  contentType: string;
  modifiedMs: number;
  targetMs: number | null;
}

export interface DeliveryObject {
  /** 0 until it is stored. */
  id: number;
  sessionId: number;
  kind: ObjectKind;
  /** The path below the push URL, not encoded; or what its list or presentation knows it by. */
  name: string;
  /** The provider's URL of it. */
  url: string;
  /** Its Content-Location on air. */
  location: string;
  entry: FileEntry | null;
  /** Set in an Application session. */
  media: MediaFacts | null;
  /** Of a derived object. */
  parentId: number | null;
  /** Its place in the list, or in the order of arrival. */
  position: number;
  status: ObjectState;
  /** Why the last step failed, or why it waits. */
  reason: string | null;

  /** When receivers should have it. */
  targetMs: number | null;
  /** The provider has heard that this version will miss its target. */
  missTold: boolean;
  /** By how much the first round missed the target. */
  lateMs: number | null;

  /** When a worker has to fetch, convert or prepare it. It stays set while the worker is at it. */
  workDueMs: number | null;
  /** A worker's outcome counts only while this is what it was when the worker began. */
  workTicket: number;
  failures: number;
  /** Until then the objects behind this one wait for it, which keeps the order. */
  awaitedUntilMs: number | null;
  /** The headers that make the next request conditional. */
  validators: Record<string, string>;

  /** Counts the changes of its content. */
  version: number;
  modifiedMs: number | null;
  contentType: string | null;
  content: Content | null;
  /** Set while it waits for a transcoding node that has these capabilities, or is with one. */
  needs: string[] | null;
  transcoded: Transcoded | null;
  /** The gzip form, when the session asks for one. */
  encoded: Content | null;
  /** The version before this one never went on air. */
  hasSkipped: boolean;
  /** A newer version that waits for this one to go on air. */
  successor: Version | null;

  repetition: number;
  roundsSent: number;
  /** Repair by broadcast has raised the number of this version's rounds to this. 0 if it has not. */
  repairUntilRound: number;
  /** When its last transmission was queued, in milliseconds made unique by a fraction. */
  turn: number | null;
  toi: number | null;
  /** All that the TOI stands for. When any of it changes, the object needs a new TOI. */
  toiFingerprint: string | null;
}

type Identity = 'sessionId' | 'kind' | 'name' | 'url' | 'location';
type Given = 'media' | 'parentId' | 'position' | 'repetition';

/** An object to which nothing has happened yet. Without a position it is stored behind all others. */
export function newObject(
  given: Pick<DeliveryObject, Identity> & Partial<Pick<DeliveryObject, Given>>,
): DeliveryObject {
  return {
    ...{ id: 0, entry: null, media: null, parentId: null, position: -1, status: 'pending', reason: null },
    ...{ targetMs: null, missTold: false, lateMs: null },
    ...{ workDueMs: null, workTicket: 0, failures: 0, awaitedUntilMs: null, validators: {} },
    ...{ version: 0, modifiedMs: null, contentType: null, content: null, needs: null, transcoded: null },
    ...{ encoded: null, hasSkipped: false, successor: null },
    ...{ repetition: 1, roundsSent: 0, repairUntilRound: 0, turn: null, toi: null, toiFingerprint: null },
    ...given,
  };
}

/** Its present version is to be sent, and no round of it has ended. */
export function isUnsent({ status, roundsSent }: DeliveryObject): boolean {
  return roundsSent === 0 && (ON_ITS_WAY.includes(status) || DUE_ON_AIR.includes(status));
}

/** Its repetition counter ends its transmissions. Any other goes on until the session stops. */
export function isCounted({ entry }: Pick<DeliveryObject, 'entry'>, inCarousel: boolean): boolean {
  return !inCarousel && entry?.updateIntervalSeconds === undefined;
}

/** Of a counted object: the provider's rounds, and those that repair has added. */
export function totalRounds({ repetition, repairUntilRound }: DeliveryObject): number {
  return Math.max(repetition, repairUntilRound);
}

/** A round that repair has added is still to end. */
export function awaitsRepairRound({ status, roundsSent, repairUntilRound }: DeliveryObject): boolean {
  return DUE_ON_AIR.includes(status) && roundsSent < repairUntilRound;
}

/** Whether the session sends its files over and over. */
export function hasCarousel({ config }: { config: SessionConfig }): boolean {
  return (config.carousel?.mode ?? 'none') !== 'none';
}
