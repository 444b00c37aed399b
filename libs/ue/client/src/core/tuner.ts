// Keeps one collector on a changing set of bearers.
import { type Collector, FluteListener } from '@bmsc/receiver';
import type { Radio } from './radio';
import type { FluteBearer } from './schedule';

interface Tuning {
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
    const wanted = new Map(
      bearers.map((bearer) => [[bearer.address, bearer.port, bearer.tsi, bearer.source].join(' '), bearer]),
    );
    for (const [key, tuning] of this.tunings) {
      if (wanted.has(key)) continue;
      this.tunings.delete(key);
      const left: Promise<void> = this.leave(tuning).finally(() => this.leaving.delete(left));
      this.leaving.add(left);
    }
    const tunings = [...wanted].map(([key, bearer]) => {
      const tuning = this.tunings.get(key) ?? { retryAtMs: 0 };
      this.tunings.set(key, tuning);
      if (tuning.retryAtMs <= Date.now()) tuning.joining = this.join(bearer, tuning);
      return tuning;
    });
    await Promise.all([...this.leaving, ...tunings.flatMap(({ joining }) => joining ?? [])]);
    return tunings.flatMap(({ fault }) => fault ?? []);
  }

  private async join(bearer: FluteBearer, tuning: Tuning): Promise<void> {
    tuning.retryAtMs = Infinity;
    try {
      tuning.listener = await this.radio.join(bearer, this.collector);
      tuning.fault = undefined;
    } catch (error) {
      const { message } = error as Error;
      if (message !== tuning.fault) this.radio.warn(message);
      tuning.fault = message;
      tuning.retryAtMs = Date.now() + RETRY_MS;
    }
  }

  private async leave(tuning: Tuning): Promise<void> {
    await tuning.joining;
    if (tuning.listener) await this.radio.leave(tuning.listener);
  }
}
