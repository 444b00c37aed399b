// What the api role and the senders tell each other about bearers.
import type { BearerDocuments, BearerSample } from '@bmsc/model';

/** Senders publish samples for so long after each `watching`. */
export const WATCHING_LASTS_MS = 6000;

export interface CaptureBounds {
  seconds: number;
  packets: number;
  bytes: number;
}

export type Question = { bearer: number } & (
  | { about: 'samples' | 'fdts' }
  /** Answered when it has begun. A second answer, whose id is `draft`, says that the spool's draft of that name is whole. */
  | { about: 'capture'; draft: string; bounds: CaptureBounds }
);

export interface Answers {
  samples: BearerSample[];
  fdts: BearerDocuments['fdts'];
  capture: null;
}

export type Reply = { value: Answers[keyof Answers] } | { refusal: { status: number; detail: string } };

export interface PubSubMessages {
  senders:
    | { type: 'watching' }
    /** `owner` is the holder of the bearer's lease. */
    | { type: 'question'; id: string; owner: string; question: Question }
    | { type: 'cancel'; draft: string };
  apis: { type: 'samples'; samples: BearerSample[] } | { type: 'answer'; id: string; reply: Reply };
}
