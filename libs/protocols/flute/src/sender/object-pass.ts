// Produces the data packets of one transmission, block by block.
import { FORMATS } from '../schemes/formats';
import { FLAG_CLOSE_OBJECT } from '../wire/lct';
import { ObjectHeader } from '../wire/write-header';
import { type HeldBlock, holdBlock } from './held-block';
import { checkWholeNumber, type ObjectPlan } from './object-plan';
import type { BlockBudget, FluteSenderOptions, ObjectSource, Transmission } from './transmission';

export class ObjectPass {
  packetsSent = 0;
  private readonly header: ObjectHeader;
  private readonly budget: BlockBudget;
  /** The encoded blocks, from `sbn` on. */
  private readonly encoders: HeldBlock[] = [];
  /** A last symbol passes through here, since its padding may not fit the caller's buffer. */
  private shortSymbol: Uint8Array | undefined;
  private sbn = 0;
  /** A block is sent as runs of consecutive ESIs: its source symbols `plan.copies` times, then its repair symbols. */
  private run = 0;
  private esi = 0;
  private runEnd: number;

  constructor(
    readonly transmission: Transmission,
    readonly plan: ObjectPlan,
    readonly source: ObjectSource,
    { tsi, blockBudget = { bytesLeft: Infinity } }: FluteSenderOptions,
  ) {
    this.budget = blockBudget;
    this.header = ObjectHeader.forFile(tsi, transmission.object.toi, FORMATS[plan.layout.oti.scheme]);
    this.runEnd = plan.layout.sourceSymbols(0);
    const { fromBytes = 0, object } = transmission;
    checkWholeNumber('The place to resume from', fromBytes, 0, object.transferLength);
    // The last packet always goes, since it ends the transmission.
    if (fromBytes > 0) this.skip(Math.floor((plan.packetCount - 1) * (fromBytes / object.transferLength)));
  }

  get packetsLeft(): number {
    return this.plan.packetCount - this.packetsSent;
  }

  get isAtRepair(): boolean {
    return this.run >= this.plan.copies;
  }

  get encodedBlocks(): number {
    return this.encoders.length;
  }

  get hasBlockToEncode(): boolean {
    return this.sbn + this.encoders.length < this.plan.layout.blockCount;
  }

  /** Reads and encodes the first block that is not encoded yet. Throws what the source throws. */
  encodeBlock(): void {
    const { plan, source, transmission } = this;
    const sbn = this.sbn + this.encoders.length;
    this.encoders.push(holdBlock({ plan, source, sbn, round: transmission.round }, this.budget));
  }

  /** Finishes the encoding of the block on air. False if none was left to do. Throws what the source throws. */
  prepareAhead(): boolean {
    return this.encoders.at(0)?.prepareAhead() ?? false;
  }

  /** Needs an encoded block. Returns the packet's length. Throws what the source throws. */
  writePacket(target: Uint8Array, offset: number): number {
    const { plan, sbn, esi } = this;
    const { symbolSize } = plan.layout.oti;
    const closes = this.transmission.last && this.packetsLeft === 1;
    const headerBytes = this.header.write(target, offset, sbn, esi, closes ? FLAG_CLOSE_OBJECT : 0);
    const count = Math.min(plan.symbolsPerPacket, this.runEnd - esi);
    const available = this.run < plan.copies ? plan.sourceBytes(sbn) - esi * symbolSize : Infinity;
    const symbolBytes = Math.min(count * symbolSize, available);
    if (symbolBytes < symbolSize) {
      this.shortSymbol ??= new Uint8Array(symbolSize);
      this.encoders[0].writeSymbols(esi, 1, this.shortSymbol, 0);
      target.set(this.shortSymbol.subarray(0, symbolBytes), offset + headerBytes);
    } else {
      this.encoders[0].writeSymbols(esi, count, target, offset + headerBytes);
    }
    this.packetsSent++;
    this.esi += count;
    if (this.esi === this.runEnd) this.nextRun();
    return headerBytes + symbolBytes;
  }

  release(): void {
    for (const encoder of this.encoders.splice(0)) encoder.release();
  }

  private skip(packets: number): void {
    for (; this.packetsSent < packets; this.packetsSent++) {
      this.esi = Math.min(this.esi + this.plan.symbolsPerPacket, this.runEnd);
      if (this.esi === this.runEnd) this.nextRun();
    }
  }

  private nextRun(): void {
    const { plan } = this;
    this.run++;
    if (this.run === plan.copies && plan.repairSymbols(this.sbn) > 0) {
      this.esi = plan.firstRepairEsi(this.sbn, this.transmission.round);
      this.runEnd = this.esi + plan.repairSymbols(this.sbn);
      return;
    }
    if (this.run >= plan.copies) {
      this.encoders.shift()?.release();
      this.sbn++;
      this.run = 0;
    }
    this.esi = 0;
    this.runEnd = plan.layout.sourceSymbols(this.sbn);
  }
}
