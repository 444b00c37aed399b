// Random numbers that a seed makes repeatable, in one word of state.

const GOLDEN_RATIO = 0x9e3779b9;

/** MurmurHash3's 32-bit finaliser. */
function mix(word: number): number {
  let mixed = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return (mixed ^ (mixed >>> 16)) >>> 0;
}

export class Random {
  private state: number;

  /** The streams of one seed have nothing to do with each other, nor with those of the next seed. */
  constructor(seed: number, stream = 0) {
    this.state = (stream === 0 ? seed : mix(mix(seed) + stream)) | 0;
  }

  /** From 0 up to, but not including, 1: a Weyl sequence, mixed. */
  next(): number {
    this.state = (this.state + GOLDEN_RATIO) | 0;
    return mix(this.state) / 2 ** 32;
  }
}
