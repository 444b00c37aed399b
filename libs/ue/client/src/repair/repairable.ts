// The two ends of a repair: a file that lacks symbols, whether it keeps their bytes or not, and a server that has them.
import type { EsiRun } from '@bmsc/adp';
import type { FdtFile, Oti } from '@bmsc/flute';
import type { Unicast } from '../procedures/unicast';

export interface Repairable {
  readonly file: FdtFile;
  readonly oti: Oti;
  /** The bodies of the answers so far. */
  repairBytes: number;
  /** The blocks that cannot be decoded, each with the distinct ESIs that are there. */
  unfinishedBlocks(): { sbn: number; held: () => number[] }[];
  addSymbols(sbn: number, esi: number, symbols: Uint8Array): void;
}

export interface SymbolRun extends EsiRun {
  sbn: number;
}

/** How a server is asked. */
export type Link = Pick<Unicast, 'ask'>;

export interface RepairServer {
  readonly uri: string;
  /** Hands the symbols to the file, or some of them, or throws. */
  fetch(runs: SymbolRun[]): Promise<void>;
}
