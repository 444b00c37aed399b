// What the receiver tells its caller.
import type { Fdt, FdtFile } from '../fdt/fdt';
import type { Oti } from '../schemes/scheme-format';
import type { MissingSymbols } from './assembly';

export interface SessionId {
  /** The caller's name for where the packets come from and go to. It scopes the TSI. */
  flow: string;
  tsi: number;
}

/** One version of a file, from its first description on. */
export interface ReceivedObject {
  readonly session: SessionId;
  readonly file: FdtFile;
  /** Undefined until the FDT or a packet has told it. */
  readonly oti: Oti | undefined;
  readonly receivedBytes: number;
  /** Once it is complete: whether repair symbols stood in for lost source symbols. */
  readonly usedFec: boolean;
  /** Unix time: when its last packet came, and when its description expires. */
  readonly heardAtMs: number | undefined;
  readonly expiresMs: number;
  /** What a repair request has to ask for. Empty once the object is complete, and while `oti` is unknown. */
  missingSymbols(): MissingSymbols[];
  /** The bytes that have come of the blocks that are not decoded, with their places in the object. */
  undecodedPieces(): Iterable<{ position: number; bytes: Uint8Array }>;
  /** The repair symbols that are held of a block that is not decoded. */
  repairEsis(sbn: number): readonly number[];
  /** Takes symbols with consecutive ESIs that did not come by broadcast. It needs `oti`. */
  addSymbols(sbn: number, esi: number, symbols: Uint8Array): void;
  /** Stops collecting the object, and ignores its repeats. */
  refuse(): void;
  /** Collects a complete object anew from later packets, for when its bytes turned out to be wrong. */
  retry(): void;
}

export interface ReceivedFdt extends Fdt {
  session: SessionId;
  instanceId: number;
  fluteVersion: number;
  xml: string;
  /** An instance that arrives after its time is reported, but not used (RFC 3926 3.3). */
  expired: boolean;
}

export type FluteReceiverEvent =
  /** Once for each instance, however often it is repeated. */
  | { type: 'fdt'; fdt: ReceivedFdt }
  /** An instance, or an entry of one, cannot be used. */
  | { type: 'fdt-fault'; session: SessionId; instanceId: number; reason: string }
  | { type: 'described'; object: ReceivedObject }
  /** Decoded bytes of the object as it was transferred. Blocks come in any order; see `lendBlocks` on keeping them. */
  | { type: 'block'; object: ReceivedObject; position: number; bytes: Uint8Array }
  /** Every block has been handed over. `decodeContent` checks them and undoes the content encoding. */
  | { type: 'complete'; object: ReceivedObject }
  /** The sender has closed the object, and symbols are missing. They are still taken if they come. */
  | { type: 'incomplete'; object: ReceivedObject }
  /** The blocks handed over so far are of no more use. */
  | { type: 'failed'; object: ReceivedObject; reason: string }
  /** A newer version of the same URL is complete, so this one is dropped. */
  | { type: 'superseded'; object: ReceivedObject }
  | { type: 'closed'; session: SessionId };
