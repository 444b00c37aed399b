// Partition[I, J] of RFC 5053 5.3.1.2, which is also the arithmetic of RFC 5052 9.1.

/** `largeCount` parts of size `large` come first, then `smallCount` parts of size `small`. */
export interface Partition {
  large: number;
  small: number;
  largeCount: number;
  smallCount: number;
}

/** Cuts `i` items into `j` parts of nearly equal size. */
export function partition(i: number, j: number): Partition {
  const small = Math.floor(i / j);
  const largeCount = i - small * j;
  return { large: Math.ceil(i / j), small, largeCount, smallCount: j - largeCount };
}
