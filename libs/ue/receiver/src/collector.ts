// The seam for a caller that chooses among the files of a reception, and keeps them in its own way.
import type { AlcPacket, ReceivedFdt, ReceivedObject } from '@bmsc/flute';

export interface Collector {
  /** Whether to collect the object, or to go on collecting it. */
  wants(object: ReceivedObject): boolean;
  /** The checked file is the collector's from now on. */
  take(object: ReceivedObject, path: string, size: number): void;
  /** The sender has closed the object too early. Later symbols are still taken. */
  incomplete(object: ReceivedObject, reason: string): void;
  /** Its bytes are gone. There is no reason where it was unwanted, or where a newer version came. */
  dropped(object: ReceivedObject, reason?: string): void;
  /** An FDT instance, before the objects that it describes. */
  fdt?(fdt: ReceivedFdt): void;
  /** Each packet of the session, once it has been read. `bytes` counts its IP header. */
  packet?(packet: AlcPacket, flow: string, bytes: number, timeMs: number): void;
}

export interface PartialFile {
  path: string;
  /** The decoded source blocks and the received pieces of the others, in no order. */
  blocks: { position: number; length: number }[];
}
