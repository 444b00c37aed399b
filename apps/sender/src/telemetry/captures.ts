// Records bearers for the operator. The pacer fills memory, so a slow spool cannot hold up a packet.
import { writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { Tap } from '@bmsc/bearer';
import { Problem } from '@bmsc/model';
import type { Spool } from '@bmsc/spool';
import type { CaptureBounds } from '@bmsc/store';

const MOST_AT_ONCE = 4;
const POLL_MS = 50;

export class Captures {
  private readonly running = new Map<string, Tap>();

  constructor(private readonly spool: Spool) {}

  /** Throws if too many are running. The promise resolves when the draft is written, or the capture cancelled. */
  start(draft: string, bounds: CaptureBounds, attach: (tap: Tap) => void): Promise<void> {
    if (this.running.size >= MOST_AT_ONCE)
      throw new Problem(429, `The bearer's sender is making ${MOST_AT_ONCE} captures already. Wait for one to end.`);
    const tap = Tap.create(bounds);
    attach(tap);
    this.running.set(draft, tap);
    return this.finish(draft, tap, performance.now() + bounds.seconds * 1000).finally(() => this.cancel(draft));
  }

  cancel(draft: string): void {
    this.running.get(draft)?.stop();
    this.running.delete(draft);
  }

  /** Each ends with what it has. */
  stop(): void {
    for (const tap of this.running.values()) tap.stop();
  }

  private async finish(draft: string, tap: Tap, untilMs: number): Promise<void> {
    while (!tap.isStopped && performance.now() < untilMs) await sleep(Math.min(POLL_MS, untilMs - performance.now()));
    tap.stop();
    if (tap.hasFailed) throw new Error("The sender's interface has no address for the captured packets.");
    if (this.running.has(draft)) await writeFile(this.spool.draftPath(draft), tap.pcap, { mode: 0o600 });
  }
}
