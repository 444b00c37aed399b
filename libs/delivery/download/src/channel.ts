// A FLUTE channel as its owner sees it.
import type { FlowSettings, RateKbps } from '@bmsc/bearer';
import type { FluteProfile, ListedObject, Oti, Transmission } from '@bmsc/flute';
import type { ChannelSettings } from '@bmsc/loss-model';

export interface FluteChannelOptions extends FlowSettings {
  tsi: number;
  profile: FluteProfile;
  /** Counters from `next` up to, but not including, `limit` may be used. At the limit the channel waits. */
  fdtInstances: { next: number; limit: number };
  /** How long an FDT instance is valid; 300 by default. */
  fdtLifetimeSeconds?: number;
  /** Writes the packets to this file in place of sending them: at once, stamped with the paced times. */
  pcap?: string;
}

export interface FileTransmission extends Transmission {
  /** Holds the object's `transferLength` bytes. It is opened when its turn is near, and must last until the end. */
  path: string;
  /** If given, the transmission fails with `FILE_CHANGED` once the file has another modification time. */
  modifiedMs?: number;
}

/** Of a small object that is in no file. */
export interface MemoryTransmission extends Transmission {
  bytes: Uint8Array;
}

export type FluteChannelEvent =
  /** Its first packet has left. */
  | { type: 'started'; id: string; oti: Oti }
  /** Its last packet has left. */
  | { type: 'sent'; id: string }
  | { type: 'progress'; id: string; sentBytes: number; totalBytes: number }
  /** `code` is `FILE_CHANGED` or the system's, such as EMFILE, where one applies. */
  | { type: 'failed'; id: string; reason: string; code?: string }
  /** An FDT instance has been made: its counter, its text, and the objects that it describes. */
  | { type: 'fdt'; instance: number; xml: string; tois: number[] }
  /** Nothing is lost meanwhile: the packets wait, and are tried again. */
  | { type: 'network-down'; reason: string }
  | { type: 'network-up' };

/**
 * `drain` sends what is queued and then the close-session flag, however long that takes. `end` drops the queue and
 * sends the flag, or gives up after about a second if it cannot. `silent` just stops.
 */
export type CloseMode = 'drain' | 'end' | 'silent';

export interface FluteChannel {
  /** Each transmission ends in `sent` or `failed`, unless it is withdrawn or dropped by `close`. */
  enqueue(transmission: FileTransmission | MemoryTransmission): void;
  /**
   * These go first, in this order, behind the packets that are already built. The transmission on air is interrupted
   * unless it leads them, and then goes on where it was.
   */
  prioritize(ids: string[]): void;
  /** Replaces the list of objects that are described together. */
  describe(objects: ListedObject[]): void;
  /** Packets that are already built, 0.4 s of them at most, still leave. */
  withdraw(id: string): void;
  /** Sets the rate of the bearer, and so of every channel on it. */
  setRate(wireRateKbps: RateKbps): void;
  /** Changes the channel model on air. It starts afresh from its seed. */
  setChannel(settings: ChannelSettings | undefined): void;
  allowFdtInstances(limit: number): void;
  /** A lease: the pacer sends nothing after this `monotonicMs()`, until it is extended. At first there is none. */
  sendUntil(timeMs: number): void;
  /** Resolves when nothing more will leave. A later call with a harder mode cuts the wait short. */
  close(mode: CloseMode): Promise<void>;
}
