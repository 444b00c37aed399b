// Gives each packet to several outputs, once each. One that fails misses packets, and does not hold up the others.
import { Batch, type Output, RETRY_MS, type OutputFactory } from './output';

interface Branch {
  factory: OutputFactory;
  output?: Output;
  /** The position of the first packet that it has not had. */
  next: number;
  failure?: string;
  retryAtMs: number;
  /** Since when it has taken nothing. */
  stuckSinceMs?: number;
}

/** Congestion makes the others wait, but no longer than this. */
const LONGEST_WAIT_MS = 100;

export class FanOut implements Output {
  private readonly branches: Branch[];
  private readonly rest = new Batch();

  static async open(factories: OutputFactory[]): Promise<FanOut> {
    const fanOut = new FanOut(factories);
    for (const branch of fanOut.branches) await fanOut.reopen(branch);
    return fanOut;
  }

  private constructor(factories: OutputFactory[]) {
    this.branches = factories.map((factory) => ({ factory, next: 0, retryAtMs: 0 }));
  }

  get trouble(): string | undefined {
    for (const { failure } of this.branches) if (failure) return failure;
    return undefined;
  }

  /** Fails when every output does, so that the packets are kept. */
  async send(batch: Batch): Promise<number> {
    let least = Infinity;
    for (const branch of this.branches) {
      if (!branch.output && branch.retryAtMs <= performance.now()) await this.reopen(branch);
      least = Math.min(least, await this.serve(branch, batch));
    }
    if (least === Infinity) throw new Error(this.trouble);
    return least;
  }

  async close(): Promise<void> {
    for (const { output } of this.branches) await output?.close();
  }

  /** How many packets of the batch the branch has had by now; Infinity if it is not waited for. */
  private async serve(branch: Branch, batch: Batch): Promise<number> {
    const { output } = branch;
    if (!output) return Infinity;
    const had = Math.max(0, branch.next - batch.position);
    if (had >= batch.count) return batch.count;
    try {
      const sent = await output.send(had === 0 ? batch : this.rest.takeAfter(batch, had));
      branch.next = batch.position + had + sent;
      branch.stuckSinceMs = sent > 0 ? undefined : (branch.stuckSinceMs ?? performance.now());
      if (sent > 0) branch.failure = undefined;
      else if (performance.now() - (branch.stuckSinceMs ?? 0) > LONGEST_WAIT_MS) throw new Error('it stays congested');
      return had + sent;
    } catch (error) {
      await this.fail(branch, error);
      return Infinity;
    }
  }

  private async reopen(branch: Branch): Promise<void> {
    try {
      branch.output = await branch.factory.open();
    } catch (error) {
      await this.fail(branch, error);
    }
  }

  private async fail(branch: Branch, error: unknown): Promise<void> {
    const { output, factory } = branch;
    const retryAtMs = performance.now() + RETRY_MS;
    Object.assign(branch, {
      output: undefined,
      stuckSinceMs: undefined,
      failure: factory.describeFailure(error),
      retryAtMs,
    });
    await output?.close();
  }
}
