// Keeps one collector on a changing set of bearers.
import type { Collector, FluteListener } from '@bmsc/receiver';
import { formatEndpoint } from '@bmsc/udp';
import { MAX_BEARERS, type SlotHolder } from './bearer-slots';
import type { Radio } from './radio';
import type { FluteBearer } from './schedule';

interface Tuning extends SlotHolder {
  joining?: Promise<void>;
  listener?: FluteListener;
  fault?: string;
  retryAtMs: number;
}

const RETRY_MS = 5000;

export class Tuner {
  private readonly tunings = new Map<string, Tuning>();
  private readonly leaving = new Set<Promise<void>>();

  constructor(
    private readonly radio: Radio,
    private readonly collector: Collector,
  ) {}

  get listeners(): FluteListener[] {
    return [...this.tunings.values()].flatMap(({ listener }) => listener ?? []);
  }

  /** Resolves when all is joined and left, with the faults of the bearers that could not be joined. */
  async tune(bearers: FluteBearer[]): Promise<string[]> {
    const wanted = new Map<string, FluteBearer>();
    // Of sessions that follow each other on one bearer, the earliest counts.
    for (const bearer of bearers.toSorted((a, b) => (a.startSeconds ?? 0) - (b.startSeconds ?? 0))) {
      const key = JSON.stringify([bearer.address, bearer.port, bearer.tsi, bearer.source, bearer.sourceFilter]);
      if (!wanted.has(key)) wanted.set(key, bearer);
    }
    for (const key of this.tunings.keys()) if (!wanted.has(key)) this.drop(key);
    const tunings = [...wanted].map(([key, bearer]) => {
      const tuning = this.tunings.get(key) ?? { retryAtMs: 0, startSeconds: 0, evict: () => this.drop(key) };
      tuning.startSeconds = bearer.startSeconds ?? 0;
      this.tunings.set(key, tuning);
      if (tuning.retryAtMs <= Date.now()) tuning.joining = this.join(bearer, tuning);
      return tuning;
    });
    await Promise.all([...this.leaving, ...tunings.flatMap(({ joining }) => joining ?? [])]);
    return tunings.flatMap(({ fault }) => fault ?? []);
  }

  private async join(bearer: FluteBearer, tuning: Tuning): Promise<void> {
    const nowSeconds = Date.now() / 1000;
    if (!this.radio.slots.claim(tuning, nowSeconds)) {
      const fault = `${formatEndpoint(bearer)} has to wait: a client listens to ${MAX_BEARERS} bearers at most.`;
      return this.note(tuning, tuning.startSeconds <= nowSeconds ? fault : undefined);
    }
    tuning.retryAtMs = Infinity;
    try {
      tuning.listener = await this.radio.join(bearer, this.collector);
      this.note(tuning, undefined);
    } catch (error) {
      this.radio.slots.release(tuning);
      this.note(tuning, (error as Error).message);
      tuning.retryAtMs = Date.now() + RETRY_MS;
    }
  }

  private note(tuning: Tuning, fault: string | undefined): void {
    if (fault !== undefined && fault !== tuning.fault) this.radio.warn(fault);
    tuning.fault = fault;
  }

  private drop(key: string): void {
    const tuning = this.tunings.get(key);
    if (!tuning) return;
    this.tunings.delete(key);
    this.radio.slots.release(tuning);
    const left: Promise<void> = this.leave(tuning).finally(() => this.leaving.delete(left));
    this.leaving.add(left);
  }

  private async leave(tuning: Tuning): Promise<void> {
    await tuning.joining;
    if (tuning.listener) await this.radio.leave(tuning.listener);
  }
}
