// A token bucket for each caller. Whoever is in debt waits, so one large answer is never refused for its size.
import { LRUCache } from 'lru-cache';

/** Beyond these, the caller that has been quiet longest is forgotten. */
const MAX_CALLERS = 100_000;

export class RateLimiter {
  /** When each caller will have its whole burst again. */
  private readonly fullAtMs = new LRUCache<string, number>({ maxSize: MAX_CALLERS, sizeCalculation: () => 1 });

  /** An idle caller saves up `burstSeconds`, so that a crowd behind one address may come at once. */
  constructor(
    private readonly perSecond: number,
    private readonly burstSeconds = 10,
  ) {}

  /** Takes `amount` and gives 0, or gives the seconds to wait. */
  take(caller: string, amount: number, nowMs: number): number {
    const fullAtMs = Math.max(nowMs, this.fullAtMs.peek(caller) ?? 0);
    const debtMs = fullAtMs - nowMs - this.burstSeconds * 1000;
    if (debtMs >= 0) return Math.floor(debtMs / 1000) + 1;
    this.fullAtMs.set(caller, fullAtMs + (amount / this.perSecond) * 1000);
    return 0;
  }
}
