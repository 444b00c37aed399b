// What the sessions of one receiver share.
import type { BlockMemory } from '@bmsc/fec';
import type { Budget } from './budget';
import type { FluteReceiverEvent } from './events';

export interface ReceiverContext {
  emit(event: FluteReceiverEvent): void;
  /** For the decoded blocks of files. */
  blockMemory?: BlockMemory;
  /** Symbols of files whose blocks are not decoded yet. */
  symbols: Budget;
  /** Symbols of FDT instances. */
  fdtSymbols: Budget;
  /** Packets that came before their description. */
  earlyPackets: Budget;
  /** Descriptions of files, kept after delivery so that repeats are known. */
  descriptions: Budget;
}

/** How long after a close flag the packets that it overtook may still come. */
export const CLOSE_GRACE_MS = 1000;
