// A flow's spare TOIs. They are committed in ranges, so an object gets its TOI without waiting for its session's lock.
import type { SpareTois } from '@bmsc/model';
import type { FlowAddress } from '@bmsc/store';
import type { BroadcastContext } from '../leases/broadcast';

const RANGE = 512;

export class ToiReserve implements SpareTois {
  readonly tois: number[] = [];
  areCutOff = false;
  /** By location: those of the objects that have no row. */
  private readonly held = new Map<string, number>();
  private lastRange: number[] = [];
  private reserving?: Promise<void>;

  /** `inUse` gives the TOIs that the session's objects have. */
  constructor(
    private readonly context: BroadcastContext,
    private readonly flow: FlowAddress,
    private readonly inUse: () => number[],
  ) {}

  get isLow(): boolean {
    return this.tois.length < RANGE / 2;
  }

  /** A new TOI for an object that has no row. It is not reserved again until that location takes another. */
  hold(location: string): number | undefined {
    const toi = this.tois.shift();
    if (toi !== undefined) this.held.set(location, toi);
    return toi;
  }

  /** Never rejects: after a failure it is cut off, until a later call succeeds. */
  refill(): Promise<void> {
    return (this.reserving ??= this.reserve().finally(() => (this.reserving = undefined)));
  }

  /** After a crash the rest of a range is skipped. A flow that closes gives it back, so that its TOIs wrap no sooner. */
  async release(): Promise<void> {
    await this.reserving;
    const unused = this.tois.splice(0).slice(-this.lastRange.length);
    if (unused.length === 0) return;
    await this.context.store.flows
      .releaseTois(this.flow, unused[0], unused[unused.length - 1])
      .catch((err: unknown) => this.context.log.debug({ err }, 'Unused TOIs are skipped'));
  }

  private async reserve(): Promise<void> {
    const { access, store, log } = this.context;
    try {
      const inUse = new Set([...this.inUse(), ...this.tois, ...this.held.values()]);
      this.lastRange = await access.run(0, () =>
        store.change(({ flows }) => flows.reserveTois(this.flow, RANGE, inUse)),
      );
      this.tois.push(...this.lastRange);
      this.areCutOff = false;
    } catch (err) {
      if (!this.areCutOff) log.warn({ err }, 'TOIs could not be reserved');
      this.areCutOff = true;
    }
  }
}
