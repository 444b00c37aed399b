// The part of a decoder that all schemes share: it keeps the received symbols, in memory that grows with them.
import { type BlockMemory, freshMemory } from './block-memory';
import type { BlockDecoder, BlockShape } from './codec';
import { EsiSet } from './esi-set';
import { partition } from './partition';
import { SymbolStore } from './symbol-store';

export abstract class CollectingDecoder implements BlockDecoder {
  /** Empty once the block is decoded. */
  protected readonly store: SymbolStore;
  private readonly seen = new EsiSet();
  private block?: Uint8Array;

  protected constructor(
    protected readonly shape: BlockShape,
    private readonly maxEsi: number,
    private readonly stride: number,
  ) {
    this.store = new SymbolStore(shape.symbolSize, stride);
  }

  get symbolCount(): number {
    return this.seen.size;
  }

  addSymbol(esi: number, bytes: Uint8Array, offset: number): boolean {
    if (!Number.isInteger(esi) || esi < 0 || esi > this.maxEsi || this.seen.has(esi)) return false;
    const length = bytes.length - offset;
    if (length <= 0 || (length < this.shape.symbolSize && !this.mayEndInPadding(esi))) return false;
    this.seen.add(esi);
    this.store.keep(esi, bytes, offset);
    return true;
  }

  missingSourceEsis(): number[] {
    const missing: number[] = [];
    for (let esi = 0; esi < this.shape.sourceSymbols; esi++) if (!this.seen.has(esi)) missing.push(esi);
    return missing;
  }

  /** Each symbol holds one sub-symbol of every sub-block (RFC 5053 5.3.1.2). */
  receivedPieces(): { position: number; bytes: Uint8Array }[] {
    const { sourceSymbols, symbolSize, subBlocks, alignment } = this.shape;
    const { esis } = this.store;
    const symbols = new Uint8Array(sourceSymbols * this.stride);
    this.store.copyTo(symbols, (index) => (esis[index] < sourceSymbols ? esis[index] : -1));
    const held = esis.filter((esi) => esi < sourceSymbols).sort((a, b) => a - b);
    const { large, small, largeCount } = partition(symbolSize / alignment, subBlocks);
    const block = new Uint8Array(sourceSymbols * symbolSize);
    const runs: { start: number; end: number }[] = [];
    for (let subBlock = 0, inSymbol = 0; subBlock < subBlocks; subBlock++) {
      const size = (subBlock < largeCount ? large : small) * alignment;
      for (const esi of held) {
        const [from, start] = [esi * this.stride + inSymbol, inSymbol * sourceSymbols + esi * size];
        block.set(symbols.subarray(from, from + size), start);
        const last = runs.at(-1);
        if (last?.end === start) last.end += size;
        else runs.push({ start, end: start + size });
      }
      inSymbol += size;
    }
    return runs.map(({ start, end }) => ({ position: start, bytes: block.subarray(start, end) }));
  }

  decode(memory = freshMemory): Uint8Array | undefined {
    if (this.seen.size >= this.shape.sourceSymbols) this.block ??= this.recover(memory);
    if (this.block) this.store.clear();
    return this.block;
  }

  release(): void {
    this.seen.clear();
    this.store.clear();
    this.block = undefined;
  }

  protected mayEndInPadding(esi: number): boolean {
    return esi === this.shape.sourceSymbols - 1;
  }

  /** Called once there are K symbols, until it succeeds. */
  protected abstract recover(memory: BlockMemory): Uint8Array | undefined;
}
