// Counts what the ingest role has yet to do.
import { Metrics, Store } from '@bmsc/platform';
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
      const [counts] = await store.db.query<Record<string, number>[]>(
        `SELECT count(*) FILTER (WHERE work_due_ms > $1 AND claim IS NOT NULL) AS running,
           count(*) FILTER (WHERE work_due_ms <= $1) AS waiting,
           count(*) FILTER (WHERE work_due_ms > $1 AND claim IS NULL) AS scheduled
         FROM delivery_objects WHERE work_due_ms IS NOT NULL`,
        [Date.now()],
      );
      for (const [state, count] of Object.entries(counts)) work.set({ state }, count);
    });
  }
}
