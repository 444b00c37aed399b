// Sends one source block over the radio link, and finds out when its symbols suffice.
import { createRankTest, type FountainScheme } from '@bmsc/fec';
import { MAX_REDUNDANCY_PERCENT } from '@bmsc/flute';
import type { RadioLink } from './radio';

export class BlockTrial {
  /** The ESIs that arrived, in order. Packets are sent as they are asked for. */
  private readonly arrived: number[] = [];
  private nextEsi = 0;

  constructor(
    private readonly link: RadioLink,
    private readonly k: number,
    private readonly symbolsPerPacket: number,
  ) {
    link.restart();
  }

  /** The repair, in whole packets and in percent of K, that brings `surplus` symbols more than K; or Infinity. */
  overheadFor(surplus: number): number {
    const { k, symbolsPerPacket } = this;
    if (!this.receive(k + surplus)) return Infinity;
    const repairSymbols = this.arrived[k + surplus - 1] + 1 - k;
    return (100 * Math.ceil(repairSymbols / symbolsPerPacket) * symbolsPerPacket) / k;
  }

  /** How many symbols more than K the decoder takes, or Infinity if a sender cannot send enough. */
  surplusFor(scheme: FountainScheme): number {
    const { k, arrived } = this;
    if (!this.receive(k)) return Infinity;
    if (arrived[k - 1] < k) return 0;
    const test = createRankTest(scheme, k, arrived.slice(0, k));
    let surplus = 0;
    for (; test.deficit > 0; surplus++) {
      if (!this.receive(k + surplus + 1)) return Infinity;
      test.add(arrived[k + surplus]);
    }
    return surplus;
  }

  private receive(count: number): boolean {
    const { k, arrived } = this;
    while (arrived.length < count) {
      const first = this.nextEsi;
      // Source and repair symbols never share a packet.
      const end = first < k ? Math.min(first + this.symbolsPerPacket, k) : first + this.symbolsPerPacket;
      if (100 * (end - k) > MAX_REDUNDANCY_PERCENT * k) return false;
      this.nextEsi = end;
      if (this.link.carry()) for (let esi = first; esi < end; esi++) arrived.push(esi);
    }
    return true;
  }
}
