// One receiver's copy of a file, as ESIs. The decoder's rank test says whether they would give the bytes.
import type { Outcome, Repairable } from '@bmsc/client';
import { createRankTest } from '@bmsc/fec';
import type { BlockLayout, FdtFile, Oti } from '@bmsc/flute';
import type { PacketLog } from './packet-log';

export class SimulatedFile implements Repairable {
  repairBytes = 0;
  private usedFec = false;
  private beforeRepair: Outcome['failedBlocks'];
  private readonly decoded: Uint8Array;
  /** What repair has brought, by SBN. */
  private repaired: Map<number, number[]> | undefined;

  constructor(
    readonly file: FdtFile,
    private readonly layout: BlockLayout,
    private readonly log: PacketLog,
    private readonly receiver: number,
  ) {
    this.decoded = new Uint8Array(layout.blockCount);
  }

  get oti(): Oti {
    return this.layout.oti;
  }

  /** Stops at the first block that falls short. */
  isComplete(): boolean {
    return this.decoded.every((_, sbn) => this.decodes(sbn));
  }

  outcome(): Outcome {
    const { repairBytes } = this;
    if (!this.isComplete()) return { repairBytes, failedBlocks: this.beforeRepair ?? this.failedBlocks() };
    return {
      repairBytes,
      failedBlocks: this.beforeRepair,
      recovery: repairBytes > 0 ? 'repair' : this.usedFec ? 'fec' : 'broadcast',
    };
  }

  unfinishedBlocks(): ReturnType<Repairable['unfinishedBlocks']> {
    return [...this.decoded.keys()]
      .filter((sbn) => !this.decodes(sbn))
      .map((sbn) => ({ sbn, held: () => this.held(sbn) }));
  }

  addSymbols(sbn: number, first: number, symbols: Uint8Array): void {
    if (this.decoded[sbn] !== 0) return;
    this.beforeRepair ??= this.failedBlocks();
    const esis = (this.repaired ??= new Map<number, number[]>()).get(sbn) ?? [];
    for (let index = 0; index * this.oti.symbolSize < symbols.length; index++) esis.push(first + index);
    this.repaired.set(sbn, esis);
  }

  private failedBlocks(): Outcome['failedBlocks'] {
    return this.unfinishedBlocks().map(({ sbn, held }) => ({
      receivedSymbols: held().length,
      sourceSymbols: this.layout.sourceSymbols(sbn),
    }));
  }

  private held(sbn: number): number[] {
    const esis = this.log.esis(this.receiver, sbn).concat(this.repaired?.get(sbn) ?? []);
    const end = this.oti.scheme === 'none' ? this.layout.sourceSymbols(sbn) : Infinity;
    const isAscending = esis.every((esi, index) => esi < end && (index === 0 || esi > esis[index - 1]));
    return isAscending ? esis : [...new Set(esis)].filter((esi) => esi < end);
  }

  private decodes(sbn: number): boolean {
    if (this.decoded[sbn]) return true;
    const { scheme } = this.oti;
    const k = this.layout.sourceSymbols(sbn);
    const held = this.held(sbn);
    if (held.length < k) return false;
    if (scheme !== 'none' && held.reduce((source, esi) => source + (esi < k ? 1 : 0), 0) < k) {
      // Like a decoder, it starts with K symbols and takes no more than it needs.
      const test = createRankTest(scheme, k, held.slice(0, k));
      for (let next = k; test.deficit > 0 && next < held.length; next++) test.add(held[next]);
      if (test.deficit > 0) return false;
      this.usedFec = true;
    }
    this.decoded[sbn] = 1;
    this.repaired?.delete(sbn);
    return true;
  }
}
