// Notices, once, that a Files session in Push mode has had nothing to send for a while.

export class SilenceWatch {
  /** On the monotonic clock. Undefined once the silence has been reported. */
  private lastDataMs: number | undefined = performance.now();

  constructor(
    private readonly allowedMs: number,
    private readonly onSilence: () => void,
  ) {}

  reset(): void {
    this.lastDataMs = performance.now();
  }

  check(): void {
    if (performance.now() < (this.lastDataMs ?? Infinity) + this.allowedMs) return;
    this.lastDataMs = undefined;
    this.onSilence();
  }
}
