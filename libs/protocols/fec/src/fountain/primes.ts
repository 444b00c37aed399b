// Finds the primes that the codes count their symbols by, and walks modulo them.

export function primeFrom(least: number): number {
  while (!isPrime(least)) least++;
  return least;
}

function isPrime(n: number): boolean {
  for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false;
  return n > 1;
}

/** (b + a) % m for a and b below m, without a division, and without a branch that no processor could predict. */
export function step(b: number, a: number, m: number): number {
  const over = b + a - m;
  return over + (m & (over >> 31));
}
