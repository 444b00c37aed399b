// Counts what the ingest role has yet to do.
import { Metrics } from '@bmsc/runtime';
import { Store } from '@bmsc/store';
import { Injectable } from '@nestjs/common';

@Injectable()
export class WorkMeter {
  constructor(metrics: Metrics, store: Store) {
    const work = metrics.gauge({
      name: 'bmsc_ingest_work',
      help: 'Files to fetch or prepare: running, waiting for a worker, or scheduled for later.',
      labelNames: ['state'],
    });
    metrics.onScrape(async () => {
      const counts = await store.claims.counts(Date.now());
      for (const [state, count] of Object.entries(counts)) work.set({ state }, count);
    });
  }
}
