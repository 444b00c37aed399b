// Tells the provider once when a Files session in Push mode has had nothing to send for a while.
import type { SessionRow } from '@bmsc/platform';
import type { BroadcastContext } from '../on-air/broadcast';

export class SilenceWatch {
  /** On the monotonic clock. Undefined once the provider has been told. */
  private lastDataMs: number | undefined = performance.now();

  constructor(private readonly context: BroadcastContext) {}

  reset(): void {
    this.lastDataMs = performance.now();
  }

  /** Gives the time to look again. */
  async check(session: SessionRow): Promise<number> {
    if (session.config.type !== 'Files' || session.config.ingest !== 'push' || this.lastDataMs === undefined)
      return Infinity;
    const leftMs = this.lastDataMs + this.context.environment.settings.noDataSeconds * 1000 - performance.now();
    if (leftMs > 0) return Date.now() + Math.ceil(leftMs);
    await this.context.store.change((change) => Promise.resolve(change.notify(session, 'no-incoming-data', {})));
    this.lastDataMs = undefined;
    return Infinity;
  }
}
