// Counts a node's conversions, for its heartbeat and for Prometheus.
import type { Counter, Metrics, Settings } from '@bmsc/runtime';
import type { TranscodingNodeFacts } from '@bmsc/store';
import type { Medium } from '@bmsc/transcoding';

const MEDIA = ['file', 'stream'] as const;
const OUTCOMES = ['done', 'failed'] as const;

export class TranscodeMeter {
  readonly load: TranscodingNodeFacts['load'];
  private readonly jobs: Counter<'medium' | 'outcome'>;

  constructor(metrics: Metrics, { transcodeJobs, transcodeStreams }: Settings) {
    this.load = { file: { running: 0, limit: transcodeJobs }, stream: { running: 0, limit: transcodeStreams } };
    this.jobs = metrics.counter({
      name: 'bmsc_transcode_jobs_total',
      help: 'Conversions that have ended.',
      labelNames: ['medium', 'outcome'],
    });
    const running = metrics.gauge({
      name: 'bmsc_transcode_running',
      help: 'Conversions that are under way.',
      labelNames: ['medium'],
    });
    for (const medium of MEDIA) {
      for (const outcome of OUTCOMES) this.jobs.inc({ medium, outcome }, 0);
      metrics.onScrape(() => running.set({ medium }, this.load[medium].running));
    }
  }

  ended(medium: Medium, outcome: (typeof OUTCOMES)[number]): void {
    this.jobs.inc({ medium, outcome });
  }
}
