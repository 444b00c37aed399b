// Counts and logs what the ingest role takes in and refuses.
import { Problem } from '@bmsc/model';
import { Environment, Metrics, type Counter, type Histogram } from '@bmsc/runtime';
import { Injectable } from '@nestjs/common';

const MODES = ['push', 'pull'] as const;

@Injectable()
export class IngestMeter {
  private readonly objects: Counter<'mode'>;
  private readonly bytes: Counter<'mode'>;
  private readonly delays: Histogram<'mode'>;
  private readonly refusals: Counter<'status'>;
  private readonly failures: Counter<never>;

  constructor(
    metrics: Metrics,
    private readonly environment: Environment,
  ) {
    const labelNames = ['mode'] as const;
    this.objects = metrics.counter({
      name: 'bmsc_ingest_objects_total',
      help: 'Files and segments taken in.',
      labelNames,
    });
    this.bytes = metrics.counter({
      name: 'bmsc_ingest_bytes_total',
      help: 'Bytes of the objects taken in.',
      labelNames,
    });
    this.delays = metrics.histogram({
      name: 'bmsc_ingest_delay_seconds',
      help: "From an object's first byte until it is safe on disk.",
      labelNames,
      buckets: [0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 60],
    });
    for (const mode of MODES) for (const counter of [this.objects, this.bytes]) counter.inc({ mode }, 0);
    this.refusals = metrics.counter({
      name: 'bmsc_ingest_refusals_total',
      help: 'Pushes by a known provider that were refused.',
      labelNames: ['status'],
    });
    this.failures = metrics.counter({ name: 'bmsc_ingest_pull_failures_total', help: 'Attempts to pull that failed.' });
  }

  taken(
    mode: (typeof MODES)[number],
    file: { sessionId: number; name: string },
    bytes: number,
    firstByteMs: number,
  ): void {
    const ms = Math.max(0, Date.now() - firstByteMs);
    this.objects.inc({ mode });
    this.bytes.inc({ mode }, bytes);
    this.delays.observe({ mode }, ms / 1000);
    this.environment.log.debug({ sessionId: file.sessionId, file: file.name, mode, bytes, ms }, 'Object taken in');
  }

  /** Passes the error on. */
  readonly refused = (error: unknown): never => {
    if (error instanceof Problem) this.refusals.inc({ status: error.status });
    throw error;
  };

  pullFailed(): void {
    this.failures.inc();
  }
}
