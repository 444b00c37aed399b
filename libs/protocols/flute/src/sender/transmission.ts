// What a caller hands to the sender, and what the sender tells it.
import type { FecScheme } from '@bmsc/fec';
import type { ObjectTimes, UnicastAccess } from '../fdt/fdt';
import type { Oti } from '../schemes/scheme-format';

/**
 * `5g-mag` keeps to what the receivers of 5G-MAG read: No-Code, no compression, packets of at most 2048 bytes, and
 * `Transfer-Length` for every file.
 */
export type FluteProfile = '3gpp' | '5g-mag';

export interface FecChoice {
  scheme: FecScheme;
  /** 40 means that 1.4 K symbols are sent for a block of K. No-Code ignores it. */
  redundancyPercent: number;
  /** A percentage of a few packets repairs little. This gives each block at least eight packets of repair. */
  protectSmallObjects?: boolean;
  /** One symbol of exactly this many bytes a packet, in place of the derivation of RFC 5053 4.2. */
  symbolSize?: number;
  subBlocks?: number;
  /** Of a No-Code block, unless the object needs larger ones. By default an object is one block if it can be. */
  blockSymbols?: number;
}

export interface ObjectDescription extends UnicastAccess, ObjectTimes {
  toi: number;
  contentLocation: string;
  contentType: string;
  /** Bytes of the file before any content encoding. */
  contentLength: number;
  /** Bytes that the object's source holds. */
  transferLength: number;
  /** Leaves `Transfer-Length` out under the `5g-mag` profile too. */
  omitsTransferLength?: boolean;
  contentEncoding?: 'gzip';
  /** Base64. It covers the bytes after content encoding (RFC 2616 14.15). */
  contentMd5?: string;
}

/** One pass over one object. A repeated object is enqueued again, with the same TOI and the next round. */
export interface Transmission {
  id: string;
  object: ObjectDescription;
  fec: FecChoice;
  /** Counts from 0. Each round carries the source symbols, and repair symbols that earlier rounds did not. */
  round: number;
  /** Sets the close-object flag at the end of the pass. */
  last: boolean;
  /** Repair by broadcast may add a round even to a `last` one, so the description must leave room for its symbols. */
  mayRecur?: boolean;
  /** The `sentBytes` at which the same pass was broken off. The packets before that are left out. */
  fromBytes?: number;
  /** Unix time. The transmission fails rather than send a packet after it. */
  deadlineMs?: number;
}

/** An object that is described along with the others of its list, and not only in its own turn. */
export interface ListedObject extends Pick<Transmission, 'object' | 'fec'> {
  /** It leaves the list once it has been sent. */
  untilSent?: boolean;
}

export interface ObjectSource {
  /** Fills all of `target` from `position` on. A throw fails the transmission, and the queue goes on. */
  read(target: Uint8Array, position: number): void;
}

/** What the packets of a session have in common. */
export interface PacketFormat {
  profile: FluteProfile;
  /** Bytes of UDP payload. */
  maxPacketSize: number;
}

/** Bytes of large source blocks that senders may still hold whole. Beyond it they read a block twice, in slices. */
export interface BlockBudget {
  bytesLeft: number;
}

export interface FluteSenderOptions extends PacketFormat {
  tsi: number;
  /** The senders of one thread share it. There is no bound by default. */
  blockBudget?: BlockBudget;
  /** Counters from `next` up to, but not including, `limit` may be used. The id on the wire is the counter mod 2^20. */
  fdtInstances: { next: number; limit: number };
  /** How far ahead `Expires` lies; 300 by default. An instance is replaced halfway there. */
  fdtLifetimeSeconds?: number;
}

export type FluteSenderEvent =
  | { type: 'started'; id: string; oti: Oti }
  /** The last packet of the transmission is being handed out. */
  | { type: 'sent'; id: string }
  /** `code` is that of the error, if the object's source threw one that has any. */
  | { type: 'failed'; id: string; reason: string; code?: string }
  | { type: 'fdt'; counter: number; xml: string; tois: number[] };

/** `sentBytes` runs from 0 to the transfer length in step with the packets, repair packets included. */
export interface TransmissionProgress {
  id: string;
  sentBytes: number;
  totalBytes: number;
}
