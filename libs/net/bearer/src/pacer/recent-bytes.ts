// What a bearer has sent in the last 100 ms, which bounds how fast it makes up for lost time.

export const WINDOW_MS = 100;
/** Sends within one millisecond share an entry, so there are fewer than this. */
const ENTRIES = 128;

export class RecentBytes {
  total = 0;
  private readonly expiresMs = new Float64Array(ENTRIES);
  private readonly bytes = new Float64Array(ENTRIES);
  private first = 0;
  private count = 0;

  /** When `total` next falls, if it is above zero. */
  get nextExpiryMs(): number {
    return this.expiresMs[this.first];
  }

  add(bytes: number, nowMs: number): void {
    this.expire(nowMs);
    const expiresMs = Math.ceil(nowMs) + WINDOW_MS;
    let last = (this.first + this.count + ENTRIES - 1) % ENTRIES;
    if (this.count === 0 || this.expiresMs[last] < expiresMs) {
      last = (this.first + this.count++) % ENTRIES;
      this.expiresMs[last] = expiresMs;
      this.bytes[last] = 0;
    }
    this.bytes[last] += bytes;
    this.total += bytes;
  }

  expire(nowMs: number): void {
    for (; this.count > 0 && this.expiresMs[this.first] <= nowMs; this.count--) {
      this.total -= this.bytes[this.first];
      this.first = (this.first + 1) % ENTRIES;
    }
  }
}
