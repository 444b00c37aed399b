// A bearer's allowance of bytes. A packet may leave whenever the bucket is not in debt, whatever its size.
import { bytesPerMs, type RateKbps } from '../network';
import { RecentBytes, WINDOW_MS } from './recent-bytes';

/** How much lost time a bearer makes up when its thread was kept waiting. This is also its largest burst. */
export const CATCH_UP_MS = 50;
/** Even then, no 100 ms hold more than this share of the rate, and one packet. */
const PEAK_SHARE = 1.09;

export class TokenBucket {
  /** How much idle time it saves up. */
  savedMs = 0;
  private tokens = 0;
  private bytesPerMs: number;
  private backlogged = false;
  private recent = new RecentBytes();

  constructor(
    rate: RateKbps,
    private filledAtMs: number,
  ) {
    this.bytesPerMs = bytesPerMs(rate);
  }

  /** The bytes that may leave now; negative while in debt. */
  get allowance(): number {
    return this.bytesPerMs === Infinity ? Infinity : Math.min(this.tokens, this.roomInWindow);
  }

  get msUntilAllowed(): number {
    if (this.allowance >= 0) return 0;
    const untilRoomMs = this.roomInWindow < 0 ? this.recent.nextExpiryMs - this.filledAtMs : 0;
    return Math.max(-this.tokens / this.bytesPerMs, untilRoomMs);
  }

  /** Call it whenever packets are waiting. */
  refill(nowMs: number): void {
    this.accrue(nowMs);
    this.backlogged = true;
  }

  /** Nothing is waiting. Time spent idle pays off debt but earns no burst beyond `savedMs`. */
  rest(): void {
    this.backlogged = false;
  }

  /** `sentMs` is read after the packets have left, so that the bound holds even if the thread was held up meanwhile. */
  spend(bytes: number, sentMs: number): void {
    this.tokens -= bytes;
    this.recent.add(bytes, sentMs);
  }

  setRate(rate: RateKbps, nowMs: number): void {
    this.accrue(nowMs);
    if (bytesPerMs(rate) < this.bytesPerMs) this.recent = new RecentBytes();
    this.bytesPerMs = bytesPerMs(rate);
  }

  private get roomInWindow(): number {
    return PEAK_SHARE * WINDOW_MS * this.bytesPerMs - this.recent.total;
  }

  private accrue(nowMs: number): void {
    const depth = (this.backlogged ? CATCH_UP_MS : this.savedMs) * this.bytesPerMs;
    const earned = (nowMs - this.filledAtMs) * this.bytesPerMs;
    this.tokens = this.bytesPerMs === Infinity ? 0 : Math.min(depth, this.tokens + earned);
    this.filledAtMs = nowMs;
    this.recent.expire(nowMs);
  }
}
