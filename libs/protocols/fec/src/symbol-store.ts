// Keeps copies of symbols in slabs that grow with their number, and hands full-sized slabs on to later blocks:
// fresh memory costs more than the decoding does.

const MAX_SLAB_BYTES = 256 * 1024;
/** 16 MiB in each thread. The rest goes to the collector. */
const MAX_IDLE_SLABS = 64;

const idle: Uint8Array[] = [];

export class SymbolStore {
  /** In order of arrival. */
  readonly esis: number[] = [];
  private readonly slabs: Uint8Array[] = [];
  /** Of the last slab. */
  private used = 0;

  /** Symbols lie `stride` apart, as they will where they go, so that a run of them is one copy. */
  constructor(
    private readonly symbolSize: number,
    private readonly stride: number,
  ) {}

  /** Copies the symbol at `offset`. If `bytes` ends before it does, the rest is zeros. */
  keep(esi: number, bytes: Uint8Array, offset: number): void {
    const { symbolSize, stride } = this;
    let slab = this.slabs.at(-1);
    if (!slab || this.used + stride > slab.length) {
      const size = Math.max(stride, Math.min(2 * (slab?.length ?? 0), MAX_SLAB_BYTES));
      slab = (size === MAX_SLAB_BYTES ? idle.pop() : undefined) ?? new Uint8Array(size);
      this.slabs.push(slab);
      this.used = 0;
    }
    const symbol = offset === 0 && bytes.length <= symbolSize ? bytes : bytes.subarray(offset, offset + symbolSize);
    slab.set(symbol, this.used);
    if (symbol.length < symbolSize) slab.fill(0, this.used + symbol.length, this.used + symbolSize);
    this.used += stride;
    this.esis.push(esi);
  }

  /** Copies the symbol that came n-th to the slot `slotOf(n)` of `target`, unless that is negative. */
  copyTo(target: Uint8Array, slotOf: (index: number) => number): void {
    const { stride } = this;
    let first = 0;
    for (const slab of this.slabs) {
      const count = Math.min(Math.floor(slab.length / stride), this.esis.length - first);
      for (let start = 0, end = 1; start < count; start = end++) {
        const slot = slotOf(first + start);
        if (slot < 0) continue;
        while (end < count && slotOf(first + end) === slot + end - start) end++;
        target.set(slab.subarray(start * stride, end * stride), slot * stride);
      }
      first += count;
    }
  }

  clear(): void {
    for (const slab of this.slabs) if (slab.length === MAX_SLAB_BYTES && idle.length < MAX_IDLE_SLABS) idle.push(slab);
    this.slabs.length = 0;
    this.esis.length = 0;
  }
}
