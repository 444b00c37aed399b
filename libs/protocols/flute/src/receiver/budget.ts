// Shares a number of bytes among holders, and evicts those that were used longest ago to keep to it.

export interface Holder {
  /** Lets go of all that was charged. The budget has already forgotten the holder. */
  evict(): void;
}

export class Budget {
  /** In order of last use. */
  private readonly accounts = new Map<Holder, { bytes: number }>();
  /** Most charges are for the holder of the one before, which then keeps its place. */
  private newest: Holder | undefined;
  private used = 0;

  constructor(readonly limitBytes: number) {}

  get usedBytes(): number {
    return this.used;
  }

  /** Adds to a holder's bytes and marks it as used. False, with nothing added, when it alone would pass the limit. */
  charge(holder: Holder, bytes: number): boolean {
    const account = this.accounts.get(holder) ?? { bytes: 0 };
    if (account.bytes + bytes > this.limitBytes) return false;
    if (holder !== this.newest) {
      this.accounts.delete(holder);
      this.accounts.set(holder, account);
      this.newest = holder;
    }
    account.bytes += bytes;
    this.used += bytes;
    while (this.used > this.limitBytes) {
      const [oldest] = this.accounts.keys();
      this.release(oldest);
      oldest.evict();
    }
    return true;
  }

  release(holder: Holder): void {
    this.used -= this.accounts.get(holder)?.bytes ?? 0;
    this.accounts.delete(holder);
    if (holder === this.newest) this.newest = undefined;
  }
}
