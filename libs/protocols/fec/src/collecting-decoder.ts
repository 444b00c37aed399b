// The part of a decoder that all schemes share: it keeps the received symbols, in memory that grows with them.
import { type BlockMemory, freshMemory } from './block-memory';
import type { BlockDecoder, BlockShape } from './codec';
import { EsiSet } from './esi-set';
import { SymbolStore } from './symbol-store';

export abstract class CollectingDecoder implements BlockDecoder {
  /** Empty once the block is decoded. */
  protected readonly store: SymbolStore;
  private readonly seen = new EsiSet();
  private block?: Uint8Array;

  protected constructor(
    protected readonly shape: BlockShape,
    private readonly maxEsi: number,
    stride: number,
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
