import fc from 'fast-check';
import { CATCH_UP_MS, TokenBucket } from './token-bucket';

/** Sends all that is allowed at this time, and returns the bytes. */
function drain(bucket: TokenBucket, nowMs: number, packetBytes = 1000) {
  let bytes = 0;
  for (bucket.refill(nowMs); bucket.allowance >= 0; bytes += packetBytes) bucket.spend(packetBytes, nowMs);
  return bytes;
}

describe('TokenBucket', () => {
  it('holds its rate to one packet, however the ticks fall while it is not held up', () => {
    const ticks = fc.array(fc.double({ min: 0.01, max: 7, noNaN: true }), { minLength: 1, size: 'large' });
    const holds = (rateKbps: number, packetBytes: number, gaps: number[]) => {
      const bucket = new TokenBucket(rateKbps, 0);
      let now = 0;
      let bytes = drain(bucket, now, packetBytes);
      for (const gap of gaps) bytes += drain(bucket, (now += gap), packetBytes);
      const ahead = bytes - (now * rateKbps) / 8;
      return ahead > -0.01 && ahead < packetBytes + 0.01;
    };
    const rates = fc.integer({ min: 1, max: 200_000 });
    fc.assert(fc.property(rates, fc.integer({ min: 100, max: 1500 }), ticks, holds), { seed: 1 });
  });

  it('makes up for stalls in full, and no 100 ms hold more than 10 % and one packet above its rate', () => {
    const holds = (rateKbps: number, packetBytes: number, stalls: [atMs: number, forMs: number][]) => {
      const bucket = new TokenBucket(rateKbps, 0);
      const stalledFor = new Map(stalls.map(([atMs, forMs], index) => [index * 1000 + atMs, forMs]));
      const sent = Array<number>(stalls.length * 1000 + 1000).fill(0);
      for (let now = 0; now < sent.length; now += stalledFor.get(now) ?? 1) sent[now] = drain(bucket, now, packetBytes);
      const sum = (from: number, to: number) => sent.slice(from, to).reduce((a, b) => a + b, 0);
      const peak = Math.max(...sent.map((_, now) => sum(now, now + 100)));
      expect(peak).toBeLessThanOrEqual((110 * rateKbps) / 8 + packetBytes);
      expect(sum(0, sent.length)).toBeGreaterThan(((sent.length - 1) * rateKbps) / 8 - 0.01);
    };
    const stall = fc.tuple(fc.integer({ min: 0, max: 200 }), fc.integer({ min: 1, max: CATCH_UP_MS }));
    const [rates, sizes] = [fc.integer({ min: 1, max: 20_000 }), fc.integer({ min: 100, max: 1500 })];
    fc.assert(fc.property(rates, sizes, fc.array(stall, { minLength: 1, maxLength: 3 }), holds), { seed: 1 });
  });

  it('says when its window has room again', () => {
    const bucket = new TokenBucket(8000, 0);
    for (const nowMs of [0, 50, 100]) drain(bucket, nowMs);
    expect(drain(bucket, 140)).toBe(10_000);
    expect(bucket.msUntilAllowed).toBe(10);
  });

  it('makes up for a stall only so far, and saves nothing while idle', () => {
    const bucket = new TokenBucket(8000, 0);
    drain(bucket, 0);
    expect(drain(bucket, 5000)).toBe(CATCH_UP_MS * 1000 + 1000);
    bucket.rest();
    expect(drain(bucket, 9000)).toBe(1000);
  });

  it('pays off its debt at a new rate', () => {
    const bucket = new TokenBucket(8, 0);
    drain(bucket, 0);
    expect(bucket.msUntilAllowed).toBe(1000);
    bucket.setRate(80, 500);
    expect(bucket.msUntilAllowed).toBe(50);
  });

  it('owes nothing for what it sent unpaced', () => {
    const bucket = new TokenBucket('max', 0);
    bucket.spend(1e9, 0);
    expect(bucket.msUntilAllowed).toBe(0);
    bucket.setRate(8, 0);
    expect(drain(bucket, 0)).toBe(1000);
  });

  it('saves up as much idle time as it is told to', () => {
    const bucket = Object.assign(new TokenBucket(8000, 0), { savedMs: 4 });
    bucket.refill(1000);
    expect(bucket.allowance).toBe(4000);
  });
});
