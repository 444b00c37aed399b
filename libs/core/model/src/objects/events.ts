// All that can happen to a delivery object, and what an event can bring about.
import type { SessionState } from '../sessions/state';
import type { EventFacts, EventName } from '../types/events';
import type { ListedFile } from '../types/listed-file';
import type { Content, DeliveryObject, MediaFacts, Transcoded, Version } from './object';

type NoFacts = Record<never, never>;

/** How long a pushed file waits before it is prepared. */
export type Hold = Pick<DeliveryObject, 'workDueMs' | 'awaitedUntilMs' | 'reason'>;

/** One pass over one version, which may have been replaced since it was queued. */
interface Round {
  version: number;
  /** Counts from 0. */
  round: number;
  /** Where that version came from. */
  url: string;
}

export interface ObjectEventFacts {
  /** The provider has given its entry, for the first time or again. */
  listed: { entry: ListedFile; position: number };
  relocated: { location: string };
  /** A manifest names it, or its origin has started anew. */
  'fetch-wanted': NoFacts;
  'fetch-started': NoFacts;
  /** The origin has the content that we have. */
  'fetch-unchanged': { validators?: Record<string, string> };
  /** `retryMs` is null when it is given up. */
  'fetch-failed': { reason: string; httpStatus: number; retryMs: number | null };
  /** `position` is the place of a pushed one that has none to keep. */
  arrived: {
    version: Version;
    position?: number;
    validators?: Record<string, string>;
    hold?: Hold;
    media?: MediaFacts;
  };
  /** A manifest shows it to be something else than it was taken for. */
  'role-changed': { media: MediaFacts; targetMs?: number };

  'preparation-started': NoFacts;
  'preparation-postponed': { cause: string };
  'preparation-failed': { reason: string };
  'conversion-needed': { needs: string[] };
  converted: { transcoded: Transcoded };
  /** The sizes are those of what goes on air. */
  prepared: { encoded: Content | null; fileBytes: number; transmissionBytes: number };
  'encoding-changed': { isGzip: boolean };
  'conversion-changed': NoFacts;
  /** Bytes in the spool are missing or altered. */
  damaged: { part: 'content' | 'conversion' | 'copy' | 'successor'; reason: string };
  /** The clock may have been set back since its work was planned. */
  'work-replanned': NoFacts;

  numbered: { toi: number; toiFingerprint: string };
  queued: { turn: number };
  started: Round;
  /** `lateMs` is by how much this round ended after the version's target, if it has one. */
  sent: Round & { lateMs?: number };
  /** Also for a live segment that is dropped. */
  'transmission-failed': { version: number; reason: string };
  /** The channel that it was queued in has closed. */
  interrupted: NoFacts;
  'clock-set-back': { byMs: number };
  /** With a `version`, it counts only while the object has that one. */
  'miss-foreseen': { lateMs: number; reason: string; version?: number };
  /** The session has been given another start, which may make a miss certain or avert it. */
  'start-moved': { startMs: number };
  /** Many receivers lack parts of the transmission that had these numbers. */
  'repair-wanted': { toi: number; toiFingerprint: string | null };
  /** Its session is delivered by unicast for now. */
  'left-to-unicast': NoFacts;

  'session-started': NoFacts;
  'session-ended': { reason: string };
  /** Without a reason the provider is not told, because its bytes go on under another name. */
  removed: { reason?: string };
  /** Its session ended long ago, and its bytes are let go. */
  purged: NoFacts;
}

export type ObjectEventType = keyof ObjectEventFacts;
export type ObjectEvent<Type extends ObjectEventType = ObjectEventType> = {
  [One in Type]: { type: One } & ObjectEventFacts[One];
}[Type];

/** What an event's outcome depends on beside the object. */
export interface Circumstances {
  nowMs: number;
  sessionState: SessionState;
  /** The session sends its files over and over. */
  inCarousel: boolean;
}

export type Notice = { [Name in EventName]: { name: Name; facts: EventFacts[Name] } }[EventName];

export interface Step {
  set?: Partial<Omit<DeliveryObject, 'id' | 'sessionId' | 'kind'>>;
  /** What the provider is told. */
  notices?: Notice[];
  /** It takes a position behind all others. */
  goesLast?: boolean;
  /** The objects that were derived from it go. */
  dropsDerived?: boolean;
  isRemoved?: boolean;
}

/** Undefined when the event changes nothing. */
export type Rule<Type extends ObjectEventType> = (
  object: DeliveryObject,
  event: ObjectEventFacts[Type],
  circumstances: Circumstances,
) => Step | undefined;
