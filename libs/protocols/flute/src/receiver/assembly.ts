// Collects the symbols of one object, and hands on each source block as soon as it can be decoded.
import { type BlockDecoder, type BlockMemory, createDecoder } from '@bmsc/fec';
import type { BlockLayout } from '../schemes/block-layout';
import { FORMATS } from '../schemes/formats';
import type { AlcPacket } from '../wire/parse-packet';
import type { Budget, Holder } from './budget';

/** The source symbols of a block that have not arrived, as runs of ESIs with both ends included. */
export interface MissingSymbols {
  sbn: number;
  /** K */
  sourceSymbols: number;
  /** Distinct symbols that are held, repair symbols included. */
  receivedSymbols: number;
  esiRanges: [first: number, last: number][];
}

export interface AssemblyOwner extends Holder {
  takeBlock(position: number, bytes: Uint8Array): void;
}

/** What keeping a symbol, a block and an object costs beyond their bytes, roughly. */
const SYMBOL_OVERHEAD_BYTES = 160;
const BLOCK_OVERHEAD_BYTES = 1024;
const OBJECT_OVERHEAD_BYTES = 16 << 10;

export function checkBlocksFit(layout: BlockLayout, limitBytes: number): void {
  if (layout.blockCount === 0) return;
  const needed = layout.sourceSymbols(0) * (layout.oti.symbolSize + SYMBOL_OVERHEAD_BYTES);
  if (needed + BLOCK_OVERHEAD_BYTES + OBJECT_OVERHEAD_BYTES + layout.blockCount > limitBytes) {
    throw new Error(`a source block needs ${needed} bytes of memory, and the receiver has ${limitBytes}`);
  }
}

export class Assembly {
  /** Whether a block was decoded without all of its source symbols. */
  usedFec = false;
  /** Those that the open blocks hold, by SBN. */
  readonly repairEsis = new Map<number, number[]>();
  private readonly open = new Map<number, BlockDecoder>();
  private readonly decoded: Uint8Array;
  private readonly esiRange: number;
  private readonly symbolCost: number;
  private decodedBytes = 0;
  private heldSymbols = 0;

  constructor(
    readonly layout: BlockLayout,
    private readonly budget: Budget,
    private readonly owner: AssemblyOwner,
    private readonly blockMemory?: BlockMemory,
  ) {
    this.decoded = new Uint8Array(layout.blockCount);
    this.esiRange = 2 ** FORMATS[layout.oti.scheme].esiBits;
    this.symbolCost = layout.oti.symbolSize + SYMBOL_OVERHEAD_BYTES;
    budget.charge(owner, OBJECT_OVERHEAD_BYTES + layout.blockCount);
  }

  get complete(): boolean {
    return this.decodedBytes === this.layout.oti.transferLength;
  }

  get receivedBytes(): number {
    const { symbolSize, transferLength } = this.layout.oti;
    return Math.min(this.decodedBytes + this.heldSymbols * symbolSize, transferLength);
  }

  add({ payloadId, symbols }: Pick<AlcPacket, 'payloadId' | 'symbols'>): void {
    const { layout } = this;
    const sbn = Math.floor(payloadId / this.esiRange);
    if (sbn >= layout.blockCount || this.decoded[sbn] || symbols.length === 0) return;
    const decoder = this.open.get(sbn) ?? this.openBlock(sbn);
    if (!decoder) return;

    const { symbolSize } = layout.oti;
    const before = decoder.symbolCount;
    for (let at = 0, esi = payloadId % this.esiRange; at < symbols.length; at += symbolSize, esi++) {
      // Only padding may be left out (RFC 5445 3.2.2.2, RFC 5053 5.3.2).
      const padding = layout.sourceSymbols(sbn) * symbolSize - layout.byteLength(sbn);
      if (symbols.length - at < symbolSize - padding || !this.reserve(this.symbolCost, sbn)) break;
      if (decoder.addSymbol(esi, symbols, at)) this.note(sbn, esi);
      else this.budget.charge(this.owner, -this.symbolCost);
    }
    const block = decoder.symbolCount > before ? decoder.decode(this.blockMemory) : undefined;
    if (!block) return;
    this.usedFec ||= decoder.symbolCount - this.repairEsis.get(sbn)!.length < layout.sourceSymbols(sbn);
    this.closeBlock(sbn, decoder);
    this.decoded[sbn] = 1;
    this.decodedBytes += layout.byteLength(sbn);
    this.owner.takeBlock(layout.position(sbn), block.subarray(0, layout.byteLength(sbn)));
  }

  /** One block after the other, so that only one is copied at a time. */
  *undecodedPieces(): Generator<{ position: number; bytes: Uint8Array }> {
    for (const [sbn, decoder] of this.open) {
      const length = this.layout.byteLength(sbn);
      for (const { position, bytes } of decoder.receivedPieces()) {
        if (position < length)
          yield { position: this.layout.position(sbn) + position, bytes: bytes.subarray(0, length - position) };
      }
    }
  }

  release(): void {
    for (const decoder of this.open.values()) decoder.release();
    this.open.clear();
    this.repairEsis.clear();
    this.budget.release(this.owner);
  }

  /** The blocks that are not decoded. Without an assembly, that is all of them. */
  static missingSymbols(layout: BlockLayout, assembly: Assembly | undefined): MissingSymbols[] {
    const missing: MissingSymbols[] = [];
    for (let sbn = 0; sbn < layout.blockCount; sbn++) {
      if (assembly?.decoded[sbn]) continue;
      const decoder = assembly?.open.get(sbn);
      const sourceSymbols = layout.sourceSymbols(sbn);
      const esiRanges: [number, number][] = decoder ? toRanges(decoder.missingSourceEsis()) : [[0, sourceSymbols - 1]];
      missing.push({ sbn, sourceSymbols, receivedSymbols: decoder?.symbolCount ?? 0, esiRanges });
    }
    return missing;
  }

  private note(sbn: number, esi: number): void {
    this.heldSymbols++;
    if (esi >= this.layout.sourceSymbols(sbn)) this.repairEsis.get(sbn)?.push(esi);
  }

  private openBlock(sbn: number): BlockDecoder | undefined {
    if (!this.reserve(BLOCK_OVERHEAD_BYTES, sbn)) return undefined;
    const decoder = createDecoder(this.layout.oti.scheme, this.layout.shape(sbn));
    this.open.set(sbn, decoder);
    this.repairEsis.set(sbn, []);
    return decoder;
  }

  private closeBlock(sbn: number, decoder: BlockDecoder): void {
    this.heldSymbols -= decoder.symbolCount;
    this.budget.charge(this.owner, -BLOCK_OVERHEAD_BYTES - decoder.symbolCount * this.symbolCost);
    decoder.release();
    this.open.delete(sbn);
    this.repairEsis.delete(sbn);
  }

  /** When the object alone fills the budget its newest blocks go, so that a carousel's next round finishes the rest. */
  private reserve(bytes: number, forSbn: number): boolean {
    while (!this.budget.charge(this.owner, bytes)) {
      const newest = [...this.open].findLast(([sbn]) => sbn !== forSbn);
      if (!newest) return false;
      this.closeBlock(...newest);
    }
    return true;
  }
}

function toRanges(ascending: number[]): [number, number][] {
  const ranges: [number, number][] = [];
  for (const esi of ascending) {
    const last = ranges.at(-1);
    if (last?.[1] === esi - 1) last[1] = esi;
    else ranges.push([esi, esi]);
  }
  return ranges;
}
