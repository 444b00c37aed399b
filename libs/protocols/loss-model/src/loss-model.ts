// Decides which packets a channel loses. A few words of state, so that each of thousands of receivers can have one.
import { IndependentLoss } from './independent-loss';
import { Random } from './random';
import { type ChannelSettings, checkChannel, type Outage } from './settings';

interface Cause {
  drops(bytes: number, timeMs: number): boolean;
}

/** The causes draw apart, so adding one leaves the losses of the others as they were. */
export class LossModel {
  private readonly causes: Cause[] = [];

  /** Throws if the settings are out of range. */
  constructor(settings: ChannelSettings) {
    checkChannel(settings);
    const { loss = 0, burst, pdu, bler = 0, outages = [], seed = 1 } = settings;
    if (loss > 0) this.causes.push(burst ? new BurstLoss(settings, burst, seed) : new IndependentLoss(loss, seed));
    if (pdu && bler > 0) this.causes.push(new BlockLoss(pdu, bler / 100, new Random(seed, 2)));
    if (outages.length > 0) this.causes.push(new Outages(outages));
  }

  /** Call it for every packet, in order. `bytes` counts the IP header; `timeMs` may be on any clock. */
  drops(bytes: number, timeMs: number): boolean {
    let lost = false;
    for (let index = 0; index < this.causes.length; index++) lost = this.causes[index].drops(bytes, timeMs) || lost;
    return lost;
  }
}

/** Gilbert-Elliott: a chain of two states, each with a loss of its own. */
class BurstLoss implements Cause {
  private readonly random: Random;
  private readonly inBurst: number;
  private readonly inGap: number;
  private readonly enter: number;
  private readonly leave: number;
  private bursting: boolean;

  constructor(settings: ChannelSettings, meanPackets: number, seed: number) {
    const { loss = 0, 'burst-loss': inBurst = 100, 'gap-loss': inGap = 0 } = settings;
    const burstShare = inBurst === inGap ? 1 : (loss - inGap) / (inBurst - inGap);
    this.random = new Random(seed, 1);
    this.inBurst = inBurst / 100;
    this.inGap = inGap / 100;
    // A gap lasts a packet at least. Where that is too long for the mean loss, the bursts grow instead.
    this.leave = Math.min(1 / meanPackets, (1 - burstShare) / burstShare);
    this.enter = burstShare === 1 ? 1 : (this.leave * burstShare) / (1 - burstShare);
    this.bursting = this.random.next() < burstShare;
  }

  drops(): boolean {
    if (this.random.next() < (this.bursting ? this.leave : this.enter)) this.bursting = !this.bursting;
    return this.random.next() < (this.bursting ? this.inBurst : this.inGap);
  }
}

/** Packets lie end to end over radio blocks, and one is lost with any block that it touches (TR 26.946 Annex A). */
class BlockLoss implements Cause {
  private roomBytes = 0;
  private blockIsLost = false;

  constructor(
    private readonly blockBytes: number,
    private readonly errorRate: number,
    private readonly random: Random,
  ) {}

  drops(bytes: number): boolean {
    let lost = this.roomBytes > 0 && this.blockIsLost;
    for (this.roomBytes -= bytes; this.roomBytes < 0; this.roomBytes += this.blockBytes) {
      this.blockIsLost = this.random.next() < this.errorRate;
      lost ||= this.blockIsLost;
    }
    return lost;
  }
}

/** Their clock starts with the first packet. */
class Outages implements Cause {
  private firstMs: number | undefined;

  constructor(private readonly outages: Outage[]) {}

  drops(_bytes: number, timeMs: number): boolean {
    const elapsedMs = timeMs - (this.firstMs ??= timeMs);
    for (let index = 0; index < this.outages.length; index++) {
      const { start, duration, every = Infinity } = this.outages[index];
      if (elapsedMs >= start && (elapsedMs - start) % every < duration) return true;
    }
    return false;
  }
}
