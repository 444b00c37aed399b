// Notices that a wall clock has been set, by holding its readings against the monotonic clock.

const TOLERANCE_MS = 500;

export class JumpDetector {
  /** Between which the wall clock's lead lay at the last reading. */
  private lead?: { leastMs: number; mostMs: number };

  /** `wallMs` was read after `askedMs`, which is a `performance.now()`. The first reading shows no jump. */
  hasJumped(wallMs: number, askedMs = performance.now()): boolean {
    const before = this.lead;
    const lead = (this.lead = { leastMs: wallMs - performance.now(), mostMs: wallMs - askedMs });
    return before !== undefined && Math.max(lead.leastMs - before.mostMs, before.leastMs - lead.mostMs) > TOLERANCE_MS;
  }
}
