// Forgets the TOIs and FDT instance ids of flows that have no session any more. A later session may choose the same
// flow, so they are kept for as long as a receiver could still hold an announcement of it.
import { Workers } from '@bmsc/jobs';
import { Environment } from '@bmsc/runtime';
import { Store } from '@bmsc/store';
import { Injectable } from '@nestjs/common';

const LOOKS_A_PERIOD = 8;
const MAX_PAUSE_MS = 3_600_000;

@Injectable()
export class FlowRetention {
  private readonly keepMs: number;
  /** By the flow's state, on the steady clock. */
  private unusedSinceMs = new Map<string, number>();

  constructor(
    private readonly store: Store,
    { settings }: Environment,
    workers: Workers,
  ) {
    this.keepMs = settings.announcementValiditySeconds * 1000;
    const everyMs = Math.min(this.keepMs / LOOKS_A_PERIOD, MAX_PAUSE_MS);
    workers.loop({ name: 'flows', everyMs }, () => this.pass());
  }

  private async pass(): Promise<void> {
    const unused = await this.store.unusedFlows.states();
    const nowMs = performance.now();
    this.unusedSinceMs = new Map(unused.map((state) => [state, this.unusedSinceMs.get(state) ?? nowMs]));
    const old = [...this.unusedSinceMs].filter(([, sinceMs]) => nowMs - sinceMs >= this.keepMs).map(([state]) => state);
    if (old.length > 0) await this.store.unusedFlows.delete(old);
  }
}
