// Shares out the bearers that a client can listen to at once: the sooner a session starts, the better its right.

/** Each has a thread that drains its socket. */
export const MAX_BEARERS = 64;
/** A session that is further ahead than this is joined only in case its start is brought forward. */
const JOIN_AHEAD_SECONDS = 60;
const MAX_EARLY_BEARERS = 16;

export interface SlotHolder {
  startSeconds: number;
  /** It has lost its slot to a session that starts sooner. */
  evict(): void;
}

export class BearerSlots {
  private readonly holders = new Set<SlotHolder>();

  /** A session that is on air never loses its slot. */
  claim(holder: SlotHolder, nowSeconds: number): boolean {
    const isEarly = ({ startSeconds }: SlotHolder): boolean => startSeconds > nowSeconds + JOIN_AHEAD_SECONDS;
    const all = [...this.holders];
    if (all.length >= MAX_BEARERS || (isEarly(holder) && all.filter(isEarly).length >= MAX_EARLY_BEARERS)) {
      const latest = all.reduce((a, b) => (b.startSeconds > a.startSeconds ? b : a));
      if (latest.startSeconds <= Math.max(holder.startSeconds, nowSeconds)) return false;
      this.holders.delete(latest);
      latest.evict();
    }
    this.holders.add(holder);
    return true;
  }

  release(holder: SlotHolder): void {
    this.holders.delete(holder);
  }
}
