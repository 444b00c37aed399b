// One source block at a receiver: the packets that came, and those that its repair symbols bring back.
import { type BlockDecoder, createDecoder } from '@bmsc/fec';
import { shapeOf, symbolsOf, UNIT_HEADER_BYTES, writeUnit } from './framing';

/** What keeping a packet costs beyond its bytes, roughly. */
const ENTRY_BYTES = 256;

export interface Unit {
  flowId: number;
  payload: Buffer;
  recovered: boolean;
}

export class ReceivedBlock {
  /** By the ESI of their first symbol. */
  readonly units = new Map<number, Unit>();
  /** SBL, which only repair packets carry. */
  length?: number;
  bytes = 0;
  private readonly repair = new Map<number, Buffer>();
  private sourceSymbols = 0;
  private repairSymbols = 0;
  private triedWith = 0;

  constructor(
    private readonly symbolSize: number,
    readonly giveUpMs: number,
  ) {}

  addSource(esi: number, unit: Unit): void {
    if (this.units.has(esi)) return;
    this.units.set(esi, unit);
    this.sourceSymbols += symbolsOf(unit.payload.length, this.symbolSize);
    this.bytes += unit.payload.length + ENTRY_BYTES;
  }

  addRepair(esi: number, length: number, symbols: Buffer): void {
    if ((this.length ??= length) !== length || this.repair.has(esi)) return;
    this.repair.set(esi, symbols);
    this.repairSymbols += symbols.length / this.symbolSize;
    this.bytes += symbols.length + ENTRY_BYTES;
  }

  /** Fills the gaps in `units` if the symbols suffice. */
  recover(): void {
    const { length = Infinity, symbolSize } = this;
    const symbols = this.sourceSymbols + this.repairSymbols;
    if (symbols < length || symbols === this.triedWith) return;
    this.triedWith = symbols;
    const decoder = createDecoder('raptor', shapeOf(length, symbolSize));
    for (const [esi, { flowId, payload }] of this.units) {
      const unit = Buffer.allocUnsafe(symbolsOf(payload.length, symbolSize) * symbolSize);
      writeUnit(unit, 0, flowId, payload, symbolSize);
      this.feed(decoder, esi, unit);
    }
    for (const [esi, bytes] of this.repair) this.feed(decoder, esi, bytes);
    const block = decoder.decode();
    decoder.release();
    if (block) this.split(Buffer.from(block.buffer, block.byteOffset, block.length));
  }

  private feed(decoder: BlockDecoder, esi: number, bytes: Buffer): void {
    for (let at = 0; at < bytes.length; at += this.symbolSize) decoder.addSymbol(esi++, bytes, at);
  }

  private split(block: Buffer): void {
    for (let at = 0; at + UNIT_HEADER_BYTES <= block.length;) {
      const start = at + UNIT_HEADER_BYTES;
      const end = start + block.readUInt16BE(at + 1);
      if (end > block.length) return;
      this.addSource(at / this.symbolSize, { flowId: block[at], payload: block.subarray(start, end), recovered: true });
      at += symbolsOf(end - start, this.symbolSize) * this.symbolSize;
    }
  }
}
