// Holds a source block while it is on air: whole as long as the budget lasts, and otherwise a slice at a time.
import { type BlockEncoder, type BlockFill, createEncoder, partition, RAPTOR_MIN_SOURCE_SYMBOLS } from '@bmsc/fec';
import type { ObjectPlan } from './object-plan';
import type { BlockBudget, ObjectSource } from './transmission';

const SLICE_BYTES = 256 << 10;

export interface HeldBlock extends BlockEncoder {
  /** Does the encoding that `writeSymbols` would have to do later. False if there is none. */
  prepareAhead(): boolean;
}

export interface BlockPlace {
  plan: ObjectPlan;
  source: ObjectSource;
  sbn: number;
  round: number;
}

/** Throws what the source throws, and so may the block's methods. */
export function holdBlock(place: BlockPlace, budget: BlockBudget): HeldBlock {
  const { plan, sbn } = place;
  const { sourceSymbols, symbolSize } = plan.layout.shape(sbn);
  const bytes = sourceSymbols * symbolSize;
  const sliceSymbols = Math.max(Math.floor(SLICE_BYTES / symbolSize), plan.symbolsPerPacket, RAPTOR_MIN_SOURCE_SYMBOLS);
  const slicingSaves = sliceSymbols + plan.repairSymbols(sbn) < sourceSymbols;
  // No-Code gains nothing from a whole block.
  const wantsSlices = bytes > budget.bytesLeft || plan.layout.oti.scheme === 'none';
  if (wantsSlices && slicingSaves) return new SlicedBlock(place, sliceSymbols);

  const encoder = encodeWhole(place);
  const charged = slicingSaves ? bytes : 0;
  budget.bytesLeft -= charged;
  return {
    writeSymbols: (esi, count, target, offset) => encoder.writeSymbols(esi, count, target, offset),
    prepareAhead: () => false,
    release: () => {
      encoder.release();
      budget.bytesLeft += charged;
    },
  };
}

function encodeWhole({ plan, source, sbn }: BlockPlace): BlockEncoder {
  const { layout } = plan;
  const fill: BlockFill = (block) => {
    source.read(block.subarray(0, layout.byteLength(sbn)), layout.position(sbn));
    return layout.byteLength(sbn);
  };
  return createEncoder(layout.oti.scheme, layout.shape(sbn), fill, { repair: plan.repairSymbols(sbn) > 0 });
}

/** Keeps a few source symbols and the repair symbols of its round, at the price of reading the block twice. */
class SlicedBlock implements HeldBlock {
  private readonly slice: Uint8Array;
  private firstInSlice = 0;
  private repair: Uint8Array | undefined;

  constructor(
    private readonly place: BlockPlace,
    private readonly sliceSymbols: number,
  ) {
    this.slice = new Uint8Array(sliceSymbols * place.plan.layout.oti.symbolSize);
    this.readSlice(0);
  }

  prepareAhead(): boolean {
    if (this.repair || this.place.plan.repairSymbols(this.place.sbn) === 0) return false;
    this.repair = this.encodeRepair();
    return true;
  }

  writeSymbols(esi: number, count: number, target: Uint8Array, offset: number): void {
    const { plan, sbn, round } = this.place;
    const { symbolSize } = plan.layout.oti;
    const sourceSymbols = plan.layout.sourceSymbols(sbn);
    const isSource = esi < sourceSymbols;
    if (isSource && (esi < this.firstInSlice || esi + count > this.firstInSlice + this.sliceSymbols)) {
      this.readSlice(Math.min(esi, sourceSymbols - this.sliceSymbols));
    }
    const symbols = isSource ? this.slice : (this.repair ??= this.encodeRepair());
    const at = (esi - (isSource ? this.firstInSlice : plan.firstRepairEsi(sbn, round))) * symbolSize;
    target.set(symbols.subarray(at, at + count * symbolSize), offset);
  }

  release(): void {
    this.repair = undefined;
  }

  private encodeRepair(): Uint8Array {
    const { plan, sbn, round } = this.place;
    const repair = new Uint8Array(plan.repairSymbols(sbn) * plan.layout.oti.symbolSize);
    const encoder = encodeWhole(this.place);
    encoder.writeSymbols(plan.firstRepairEsi(sbn, round), plan.repairSymbols(sbn), repair, 0);
    encoder.release();
    return repair;
  }

  /** The same stretch of each sub-block, put together, is a small block with these symbols (RFC 5053 5.3.1.2). */
  private readSlice(firstEsi: number): void {
    const { plan, source, sbn } = this.place;
    const { layout } = plan;
    const shape = layout.shape(sbn);
    const { large, small, largeCount } = partition(shape.symbolSize / shape.alignment, shape.subBlocks);
    const fill: BlockFill = (block) => {
      for (let subBlock = 0, inSymbol = 0; subBlock < shape.subBlocks; subBlock++) {
        const size = (subBlock < largeCount ? large : small) * shape.alignment;
        const inBlock = inSymbol * shape.sourceSymbols + firstEsi * size;
        const piece = block.subarray(inSymbol * this.sliceSymbols, (inSymbol + size) * this.sliceSymbols);
        const unpadded = piece.subarray(0, Math.max(0, layout.byteLength(sbn) - inBlock));
        if (unpadded.length > 0) source.read(unpadded, layout.position(sbn) + inBlock);
        piece.fill(0, unpadded.length);
        inSymbol += size;
      }
      return block.length;
    };
    const sliceShape = { ...shape, sourceSymbols: this.sliceSymbols };
    const encoder = createEncoder(layout.oti.scheme, sliceShape, fill, { repair: false });
    encoder.writeSymbols(0, this.sliceSymbols, this.slice, 0);
    encoder.release();
    this.firstInSlice = firstEsi;
  }
}
