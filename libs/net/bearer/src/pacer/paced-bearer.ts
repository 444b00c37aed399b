// One bearer inside the pacer: a token bucket, and the flows that share it.
import type { RateKbps } from '../network';
import type { Batch } from '../outputs/output';
import type { FlowReader } from './flow-reader';
import { TokenBucket } from './token-bucket';

/** After this many batches the other bearers have their turn. */
const BATCHES_A_TURN = 8;
/** A live source comes in small bursts, each of which would otherwise wait for the next tick. */
const LIVE_SAVED_MS = 4;

export class PacedBearer {
  /** Each flow, with the bytes it has sent. The one that is furthest behind goes next. */
  private readonly served = new Map<FlowReader, number>();
  private readonly awake = new Set<FlowReader>();
  private lastServed = 0;
  /** When the packet that waits for tokens may leave. */
  private allowedAtMs = Infinity;
  private readonly bucket: TokenBucket;

  constructor(
    readonly name: string,
    rate: RateKbps,
  ) {
    this.bucket = new TokenBucket(rate, performance.now());
  }

  get isEmpty(): boolean {
    return this.served.size === 0;
  }

  setRate(rate: RateKbps): void {
    this.bucket.setRate(rate, performance.now());
  }

  expectLiveFlow(): void {
    this.bucket.savedMs = LIVE_SAVED_MS;
  }

  /** Adds the flow, or has it looked at again. */
  wake(flow: FlowReader): void {
    this.served.set(flow, this.served.get(flow) ?? 0);
    this.awake.add(flow);
  }

  remove(flow: FlowReader): void {
    this.served.delete(flow);
    this.awake.delete(flow);
  }

  /** Sends what is due. Returns when to come back, on the monotonic clock: Infinity if only a command brings work. */
  async turn(batch: Batch): Promise<number> {
    for (let batches = 0; ; batches++) {
      const now = performance.now();
      const flow = this.nextFlow(now);
      if (!flow) {
        this.bucket.rest();
        this.allowedAtMs = Infinity;
        return Math.min(...Array.from(this.awake, (paused) => paused.pausedUntilMs));
      }
      if (!flow.isPrepared) {
        await flow.prepare();
        continue;
      }
      this.bucket.refill(now);
      if (this.bucket.allowance < 0 || batches >= BATCHES_A_TURN)
        return (this.allowedAtMs = now + this.bucket.msUntilAllowed);
      if (batches === 0 && now > this.allowedAtMs) flow.meter.noteLateness(now - this.allowedAtMs);
      const bytes = await flow.send(batch, this.bucket.allowance);
      this.bucket.spend(bytes, performance.now());
      // A flow that was idle has saved nothing up.
      this.lastServed = Math.max(this.lastServed, this.served.get(flow) ?? 0);
      this.served.set(flow, this.lastServed + bytes);
    }
  }

  private nextFlow(nowMs: number): FlowReader | undefined {
    let next: FlowReader | undefined;
    let least = Infinity;
    for (const flow of this.awake) {
      const served = this.served.get(flow) ?? 0;
      if (flow.isDormant()) this.awake.delete(flow);
      else if (flow.pausedUntilMs <= nowMs && served < least) {
        next = flow;
        least = served;
      }
    }
    return next;
  }
}
