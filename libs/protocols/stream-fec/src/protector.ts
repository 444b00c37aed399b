// Gathers the packets of several flows into source blocks, and makes each block's repair packets (RFC 6363 4.2).
import { createEncoder, RAPTOR_MIN_SOURCE_SYMBOLS } from '@bmsc/fec';
import { BLOCK_NUMBERS, type BlockFormat, REPAIR_ID_BYTES, shapeOf, symbolsOf, writeUnit } from './framing';

/** No flow has this id. It marks the empty units that bring a tiny block up to the least that Raptor takes. */
const FILLER_FLOW_ID = 0;

export interface ProtectorOptions extends BlockFormat {
  redundancyPercent: number;
  /** A block ends this long after its first packet, or sooner when it is full. */
  periodMs: number;
  maxPacketBytes: number;
  firstBlock: number;
}

export class Protector {
  /** When `finishBlock` must be called; Infinity while no block is open. */
  dueMs = Infinity;
  private readonly block: Buffer;
  private readonly repair: Buffer;
  private number: number;
  private symbols = 0;
  private packets = 0;

  /** The packet given to `onRepair` is valid during the call only. */
  constructor(
    private readonly options: ProtectorOptions,
    private readonly onRepair: (packet: Buffer) => void,
  ) {
    this.block = Buffer.alloc(options.maxSourceSymbols * options.symbolSize);
    this.repair = Buffer.alloc(options.maxPacketBytes);
    this.number = options.firstBlock % BLOCK_NUMBERS;
  }

  /** Gives the Source FEC Payload ID, which goes behind the payload as 32 bits. Flow ids run from 1 to 255. */
  add(flowId: number, payload: Uint8Array, nowMs: number): number {
    const { symbolSize, maxSourceSymbols, periodMs } = this.options;
    const needed = symbolsOf(payload.length, symbolSize);
    if (nowMs >= this.dueMs || this.symbols + needed > maxSourceSymbols) this.finishBlock();
    if (this.symbols === 0) this.dueMs = nowMs + periodMs;
    const esi = this.symbols;
    writeUnit(this.block, esi * symbolSize, flowId, payload, symbolSize);
    this.symbols += needed;
    this.packets++;
    return this.number * 0x10000 + esi;
  }

  /** Every block has at least one repair packet, because only these tell a receiver where the block ends. */
  finishBlock(): void {
    if (this.symbols === 0) return;
    const { symbolSize, redundancyPercent, maxPacketBytes } = this.options;
    const length = Math.max(this.symbols, RAPTOR_MIN_SOURCE_SYMBOLS);
    const source = this.block.subarray(0, length * symbolSize).fill(FILLER_FLOW_ID, this.symbols * symbolSize);
    const fill = (target: Uint8Array): number => (target.set(source), source.length);
    const encoder = createEncoder('raptor', shapeOf(length, symbolSize), fill, { repair: true });
    // Repair packets are as long as the source packets, so that the loss of either costs the same.
    const most = Math.floor((maxPacketBytes - REPAIR_ID_BYTES) / symbolSize);
    const perPacket = Math.min(most, Math.ceil(length / this.packets));
    const wanted = Math.max(1, (this.symbols * redundancyPercent) / 100) + length - this.symbols;
    const packet = this.repair.subarray(0, REPAIR_ID_BYTES + perPacket * symbolSize);
    packet.writeUInt16BE(this.number, 0);
    packet.writeUInt16BE(length, 4);
    for (let esi = length; esi < length + wanted; esi += perPacket) {
      packet.writeUInt16BE(esi, 2);
      encoder.writeSymbols(esi, perPacket, packet, REPAIR_ID_BYTES);
      this.onRepair(packet);
    }
    encoder.release();
    this.number = (this.number + 1) % BLOCK_NUMBERS;
    this.symbols = this.packets = 0;
    this.dueMs = Infinity;
  }
}
