// The ESIs that a decoder has seen, 16 to a word: far fewer entries than a Set has, and as sparse as they are.

export class EsiSet {
  size = 0;
  private readonly words = new Map<number, number>();

  has(esi: number): boolean {
    return ((this.words.get(esi >> 4) ?? 0) & (1 << (esi & 15))) !== 0;
  }

  /** The ESI must be new. */
  add(esi: number): void {
    this.words.set(esi >> 4, (this.words.get(esi >> 4) ?? 0) | (1 << (esi & 15)));
    this.size++;
  }

  clear(): void {
    this.words.clear();
    this.size = 0;
  }
}
