// The FEC kernel: adds, scales and moves symbols that live in this module's memory. It keeps no state of its own.

const TIMES_ALPHA: u32 = 1 << 24;

/**
 * Runs a list of 32-bit words, each operation being `target, count, source...`: the target slot becomes the XOR of
 * the source slots, and of alpha times itself if the count has the flag TIMES_ALPHA.
 * Slot n starts at n * stride, a multiple of 128. Each 128 bytes are summed in registers.
 */
export function run(operations: usize, end: usize, stride: usize): void {
  while (operations < end) {
    const target = usize(load<u32>(operations)) * stride;
    const first = operations + 8;
    const count = load<u32>(operations, 4);
    const scaled = count >= TIMES_ALPHA;
    operations = first + ((count & (TIMES_ALPHA - 1)) << 2);
    for (let at: usize = 0; at < stride; at += 128) sumStripe(target + at, scaled, first, operations, stride, at);
  }
}

/** RFC 6330 5.7.2: each octet moves up a bit, and alpha^8 is 29. */
function timesAlpha(octets: v128): v128 {
  const carries = v128.and(i8x16.lt_s(octets, i8x16.splat(0)), i8x16.splat(29));
  return v128.xor(i8x16.add(octets, octets), carries);
}

function sumStripe(target: usize, scaled: bool, sources: usize, end: usize, stride: usize, at: usize): void {
  let a = i32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let e = a;
  let f = a;
  let g = a;
  let h = a;
  if (scaled) {
    a = timesAlpha(v128.load(target));
    b = timesAlpha(v128.load(target, 16));
    c = timesAlpha(v128.load(target, 32));
    d = timesAlpha(v128.load(target, 48));
    e = timesAlpha(v128.load(target, 64));
    f = timesAlpha(v128.load(target, 80));
    g = timesAlpha(v128.load(target, 96));
    h = timesAlpha(v128.load(target, 112));
  }
  for (; sources < end; sources += 4) {
    const source = usize(load<u32>(sources)) * stride + at;
    a = v128.xor(a, v128.load(source));
    b = v128.xor(b, v128.load(source, 16));
    c = v128.xor(c, v128.load(source, 32));
    d = v128.xor(d, v128.load(source, 48));
    e = v128.xor(e, v128.load(source, 64));
    f = v128.xor(f, v128.load(source, 80));
    g = v128.xor(g, v128.load(source, 96));
    h = v128.xor(h, v128.load(source, 112));
  }
  v128.store(target, a);
  v128.store(target, b, 16);
  v128.store(target, c, 32);
  v128.store(target, d, 48);
  v128.store(target, e, 64);
  v128.store(target, f, 80);
  v128.store(target, g, 96);
  v128.store(target, h, 112);
}

/** Copies `count` pieces of `bytes` each, stepping through the target and the source at their own pace. */
export function copyPieces(
  target: usize,
  targetStep: usize,
  source: usize,
  sourceStep: usize,
  bytes: usize,
  count: u32,
): void {
  for (; count > 0; count--, target += targetStep, source += sourceStep) {
    if (bytes < 16) {
      for (let at: usize = 0; at < bytes; at++) store<u8>(target + at, load<u8>(source + at));
    } else {
      const last = bytes - 16;
      for (let at: usize = 0; at < last; at += 16) v128.store(target + at, v128.load(source + at));
      v128.store(target + last, v128.load(source + last));
    }
  }
}
