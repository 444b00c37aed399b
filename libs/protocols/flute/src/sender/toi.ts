// Chooses the 16-bit Transport Object Identifiers of a session.

export const MAX_TOI = 0xffff;

/** The TOI after `previous` (0 at first). It wraps, and skips 0, which carries the FDT (RFC 3926 3.1). */
export function nextToi(previous: number, inUse: { has(toi: number): boolean }): number {
  for (let step = 0; step < MAX_TOI; step++) {
    const toi = ((previous + step) % MAX_TOI) + 1;
    if (!inUse.has(toi)) return toi;
  }
  throw new Error(`All ${MAX_TOI} TOIs of the session are in use; remove some of its objects first.`);
}
