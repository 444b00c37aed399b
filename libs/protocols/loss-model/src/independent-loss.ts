// The simplest loss: each packet has the same chance, whatever became of the others.
import { Random } from './random';

export class IndependentLoss {
  private readonly random: Random;

  constructor(
    private readonly percent: number,
    seed: number,
  ) {
    if (!(percent >= 0 && percent <= 100)) throw new RangeError(`Loss must be from 0 to 100 percent, not ${percent}.`);
    this.random = new Random(seed);
  }

  /** Decides the fate of the next packet. */
  drops(): boolean {
    return this.random.next() < this.percent / 100;
  }
}
