// Gives out the packets of protected flows in the order in which they were sent, with the lost ones recovered.
import { RAPTOR_MIN_SOURCE_SYMBOLS } from '@bmsc/fec';
import { BLOCK_NUMBERS, type BlockFormat, REPAIR_ID_BYTES, SOURCE_ID_BYTES, symbolsOf } from './framing';
import { ReceivedBlock } from './received-block';

/** A block number further than this from the one awaited means that the sender has started anew. */
const WINDOW_BLOCKS = 512;
const MAX_HELD_BYTES = 64 << 20;

export interface RecovererOptions extends BlockFormat {
  /** How long after a block's first packet its gaps are given up. */
  minBufferMs: number;
  flows: { id: number }[];
}

/** A packet behind no gap comes out at once. The caller must leave the packets that it hands in unchanged. */
export class Recoverer {
  /** `gaps` counts the runs of packets that were given up, and `malformed` what cannot belong to these flows. */
  readonly counts = { received: 0, recovered: 0, gaps: 0, malformed: 0 };
  private readonly blocks = new Map<number, ReceivedBlock>();
  private readonly flowIds: Set<number>;
  private number = 0;
  private esi = 0;
  private heardMs = -Infinity;
  private heldBytes = 0;

  constructor(
    private readonly options: RecovererOptions,
    private readonly onPacket: (flowId: number, payload: Buffer) => void,
  ) {
    this.flowIds = new Set(options.flows.map(({ id }) => id));
  }

  /** When `advance` must be called if no packet comes; Infinity while nothing is held. */
  get dueMs(): number {
    // Blocks are kept in their order of arrival.
    return this.blocks.values().next().value?.giveUpMs ?? Infinity;
  }

  addSource(flowId: number, packet: Buffer, nowMs: number): void {
    const { symbolSize, maxSourceSymbols } = this.options;
    const end = packet.length - SOURCE_ID_BYTES;
    const esi = end < 0 ? Infinity : packet.readUInt16BE(end + 2);
    if (esi + symbolsOf(end, symbolSize) > maxSourceSymbols) return void this.counts.malformed++;
    const unit = { flowId, payload: packet.subarray(0, end), recovered: false };
    this.add(packet.readUInt16BE(end), nowMs, (block) => block.addSource(esi, unit));
  }

  addRepair(packet: Buffer, nowMs: number): void {
    const { symbolSize, maxSourceSymbols } = this.options;
    // A sender may leave a block unprotected, and say so with a packet of no symbols (TS 26.346 8.2.2.5).
    if (packet.length === REPAIR_ID_BYTES) return;
    const symbols = packet.subarray(REPAIR_ID_BYTES);
    if (symbols.length === 0 || symbols.length % symbolSize !== 0) return void this.counts.malformed++;
    const [esi, length] = [packet.readUInt16BE(2), packet.readUInt16BE(4)];
    if (length < RAPTOR_MIN_SOURCE_SYMBOLS || length > maxSourceSymbols || esi < length) {
      return void this.counts.malformed++;
    }
    this.add(packet.readUInt16BE(0), nowMs, (block) => block.addRepair(esi, length, symbols));
  }

  /** Gives out what need wait no longer. At Infinity that is all. */
  advance(nowMs: number): void {
    while (this.blocks.size > 0) {
      const block = this.blocks.get(this.number);
      if (!block || !this.giveOut(block)) {
        if (nowMs < this.dueMs && this.heldBytes <= MAX_HELD_BYTES) return;
        this.giveUp(block);
      }
      this.heldBytes -= block?.bytes ?? 0;
      this.blocks.delete(this.number);
      this.number = (this.number + 1) % BLOCK_NUMBERS;
      this.esi = 0;
    }
  }

  private add(number: number, nowMs: number, addTo: (block: ReceivedBlock) => void): void {
    const { symbolSize, minBufferMs } = this.options;
    const ahead = (number - this.number + BLOCK_NUMBERS) % BLOCK_NUMBERS;
    const afterSilence = nowMs - this.heardMs > 2 * minBufferMs;
    if (ahead >= BLOCK_NUMBERS - WINDOW_BLOCKS && !afterSilence) return this.advance(nowMs);
    if (ahead >= WINDOW_BLOCKS || this.heardMs === -Infinity) {
      this.advance(Infinity);
      this.number = number;
    }
    this.heardMs = nowMs;
    const block = this.blocks.get(number) ?? new ReceivedBlock(symbolSize, nowMs + minBufferMs);
    this.blocks.set(number, block);
    this.heldBytes -= block.bytes;
    addTo(block);
    this.heldBytes += block.bytes;
    this.advance(nowMs);
  }

  /** True once the whole block is out. */
  private giveOut(block: ReceivedBlock): boolean {
    while (this.esi < (block.length ?? Infinity)) {
      if (!block.units.has(this.esi)) {
        this.heldBytes -= block.bytes;
        block.recover();
        this.heldBytes += block.bytes;
      }
      if (!this.emit(block, this.esi)) return false;
    }
    return true;
  }

  private giveUp(block: ReceivedBlock | undefined): void {
    if (!block) return void this.counts.gaps++;
    for (const esi of [...block.units.keys()].sort((a, b) => a - b)) {
      if (esi > this.esi) this.counts.gaps++;
      if (esi >= this.esi) this.emit(block, esi);
    }
    if (this.esi < (block.length ?? 0)) this.counts.gaps++;
  }

  private emit(block: ReceivedBlock, esi: number): boolean {
    const unit = block.units.get(esi);
    if (!unit) return false;
    this.esi = esi + symbolsOf(unit.payload.length, this.options.symbolSize);
    if (!this.flowIds.has(unit.flowId)) return true;
    this.counts[unit.recovered ? 'recovered' : 'received']++;
    this.onPacket(unit.flowId, unit.payload);
    return true;
  }
}
