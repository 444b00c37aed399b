// Sends a file over the radio link many times, and records the overhead that each trial would have needed.
import { type FountainScheme, partition, type FountainParameters } from '@bmsc/fec';
import { BlockTrial } from './block-trial';
import type { RadioLink } from './radio';

/** The surpluses for which TR 26.946 A.1 states a probability of recovery. */
const CLAIMED_SURPLUS_PERCENTS = [1, 2];
/** A block that has this many symbols to spare, at the overhead that an earlier one needs, cannot decide its trial. */
const SAFE_SURPLUS = 64;

export interface DecodingFailures {
  /** Symbols received beyond K, in percent of K. */
  surplusPercent: number;
  /** The blocks that lost a source packet and were tested, and those of them that this surplus did not recover. */
  blocks: number;
  failed: number;
}

export class Simulation {
  /** In percent, one for each trial. */
  readonly overheads: number[] = [];
  readonly idealOverheads: number[] = [];
  readonly failures: DecodingFailures[] = CLAIMED_SURPLUS_PERCENTS.map((surplusPercent) => ({
    surplusPercent,
    blocks: 0,
    failed: 0,
  }));

  constructor(
    private readonly scheme: FountainScheme,
    private readonly parameters: FountainParameters,
    private readonly link: RadioLink,
  ) {}

  /** A file needs what its unluckiest block needs. The ideal code meets the same losses, and needs any K symbols. */
  runTrial(): void {
    const { totalSymbols, sourceBlocks, symbolsPerPacket } = this.parameters;
    const { large, small, largeCount } = partition(totalSymbols, sourceBlocks);
    let overhead = 0;
    let ideal = 0;
    for (let sbn = 0; sbn < sourceBlocks && ideal < Infinity; sbn++) {
      const k = sbn < largeCount ? large : small;
      const block = new BlockTrial(this.link, k, symbolsPerPacket);
      const least = block.overheadFor(0);
      ideal = Math.max(ideal, least);
      if (least === 0 || (sbn > 0 && block.overheadFor(SAFE_SURPLUS) <= overhead)) continue;
      const surplus = block.surplusFor(this.scheme);
      overhead = Math.max(overhead, block.overheadFor(surplus));
      if (surplus < Infinity) this.countFailures(k, surplus);
    }
    this.overheads.push(overhead);
    this.idealOverheads.push(ideal);
  }

  private countFailures(k: number, surplus: number): void {
    for (const count of this.failures) {
      count.blocks++;
      if (surplus > Math.ceil((k * count.surplusPercent) / 100)) count.failed++;
    }
  }
}
