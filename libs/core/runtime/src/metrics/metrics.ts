// The Prometheus metrics of one process, which all its roles share.
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { describeError, type Log } from '../log';
import { within } from '../timing/deadline';

export type { Counter, Gauge, Histogram };

/** Half of Prometheus's default time for a scrape. */
const READ_MS = 5000;

export const METRICS_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

export interface MetricDescription<Label extends string> {
  name: `bmsc_${string}`;
  help: string;
  /** Each must have few values: never a name, an id or a path that a user chose. */
  labelNames?: readonly Label[];
}

/** Asking for a name again gives the same metric. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly readers: (() => unknown)[] = [];
  private scrape?: Promise<string>;

  constructor(private readonly log: Log) {}

  counter<Label extends string = never>(description: MetricDescription<Label>): Counter<Label> {
    return this.known(description) ?? new Counter({ ...description, registers: [this.registry] });
  }

  gauge<Label extends string = never>(description: MetricDescription<Label>): Gauge<Label> {
    return this.known(description) ?? new Gauge({ ...description, registers: [this.registry] });
  }

  histogram<Label extends string = never>(
    description: MetricDescription<Label> & { buckets: number[] },
  ): Histogram<Label> {
    return this.known(description) ?? new Histogram({ ...description, registers: [this.registry] });
  }

  /** `read` brings metrics up to date before each scrape. If it fails, the scrape goes on without it. */
  onScrape(read: () => unknown): void {
    this.readers.push(read);
  }

  /** Scrapes that overlap share one reading, so that they cannot use up the database's connections. */
  text(): Promise<string> {
    return (this.scrape ??= this.read().finally(() => (this.scrape = undefined)));
  }

  private async read(): Promise<string> {
    const readings = await Promise.allSettled(
      this.readers.map((read) => within(READ_MS, Promise.resolve().then(read))),
    );
    for (const reading of readings) {
      if (reading.status === 'rejected') this.log.debug(`A metric could not be read: ${describeError(reading.reason)}`);
    }
    return this.registry.metrics();
  }

  private known<Metric>({ name }: { name: string }): Metric | undefined {
    return this.registry.getSingleMetric(name) as Metric | undefined;
  }
}
