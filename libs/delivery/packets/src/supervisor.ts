// Keeps one source running: starts it again when it fails, and swaps it when its settings change.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { describeError } from '@bmsc/udp';
import { runSource, type SourceSettings } from './sources/kinds';
import type { SourceContext } from './sources/source';

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 8000;

export class Supervisor {
  private settings?: SourceSettings;
  private stop = new AbortController();
  private running: Promise<void> = Promise.resolve();

  constructor(
    private readonly contextFor: (signal: AbortSignal) => SourceContext,
    private readonly onFailure: (reason: string) => void,
  ) {}

  /** The source before has let go of its ports when the next one starts. */
  run(settings: SourceSettings | undefined): void {
    if (isDeepStrictEqual(settings, this.settings)) return;
    this.settings = settings;
    this.stop.abort();
    const { signal } = (this.stop = new AbortController());
    if (settings) this.running = this.running.then(() => this.keepRunning(settings, signal));
  }

  close(): Promise<void> {
    this.run(undefined);
    return this.running;
  }

  private async keepRunning(settings: SourceSettings, signal: AbortSignal): Promise<void> {
    for (let pauseMs = FIRST_PAUSE_MS; !signal.aborted; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
      const startMs = performance.now();
      try {
        await runSource(settings, this.contextFor(signal));
      } catch (error) {
        if (!signal.aborted) this.onFailure(describeError(error));
      }
      if (performance.now() - startMs > LONGEST_PAUSE_MS) pauseMs = FIRST_PAUSE_MS;
      await sleep(pauseMs, undefined, { signal }).catch(() => undefined);
    }
  }
}
