// Chooses the symbols that complete a source block, in the two ways of TR 26.946 6.1.3.
import { createRankTest, type FecScheme, type FountainScheme } from '@bmsc/fec';
import { esiBitsOf } from '@bmsc/flute';
import type { Settings } from '../options';

/** Up to this many, a list of source symbols is a short request. */
const FEW_SYMBOLS = 32;
const FIRST_MARGIN = 32;

/** `held` has distinct ESIs. Gives ascending ones, and none for a block that can be decoded. */
export function chooseSymbols(scheme: FecScheme, k: number, held: number[], way: Settings['repairSymbols']): number[] {
  const missing = missingSource(k, held);
  const onlySource = held.length + missing.length === k;
  if (scheme === 'none' || missing.length === 0 || (onlySource && way !== 'consecutive')) return missing;
  const wantsRun = way === 'consecutive' || (way === 'auto' && k - held.length > FEW_SYMBOLS);
  return (wantsRun ? consecutiveSymbols(scheme, k, held) : undefined) ?? fewestSource(scheme, k, held, missing);
}

function missingSource(k: number, held: number[]): number[] {
  const isHeld = new Uint8Array(k);
  for (const esi of held) if (esi < k) isHeld[esi] = 1;
  const missing: number[] = [];
  for (let esi = 0; esi < k; esi++) if (!isHeld[esi]) missing.push(esi);
  return missing;
}

/**
 * 6.1.3.1: the source symbols that raise the rank. The test is slow when it starts far below K, so all but a margin
 * are taken at once, and the margin grows only if some of those turn out to add nothing.
 */
function fewestSource(scheme: FountainScheme, k: number, held: number[], missing: number[]): number[] {
  for (let margin = FIRST_MARGIN; ; margin *= 4) {
    const chosen = missing.slice(0, Math.max(0, k - held.length - margin));
    const test = createRankTest(scheme, k, held.concat(chosen));
    if (chosen.length > 0 && test.deficit > margin) continue;
    for (const esi of missing.slice(chosen.length)) {
      const { deficit } = test;
      if (deficit === 0) break;
      test.add(esi);
      if (test.deficit < deficit) chosen.push(esi);
    }
    return chosen;
  }
}

/** 6.1.3.2: the shortest run after the highest ESI. Undefined when the ESIs run out. */
function consecutiveSymbols(scheme: FountainScheme, k: number, held: number[]): number[] | undefined {
  const first = held.reduce((highest, esi) => Math.max(highest, esi), -1) + 1;
  const room = 2 ** esiBitsOf(scheme) - first;
  const run = Array.from({ length: Math.max(0, k - held.length) }, (_, index) => first + index);
  if (run.length > room) return undefined;
  for (const test = createRankTest(scheme, k, held.concat(run)); test.deficit > 0;) {
    if (run.length === room) return undefined;
    test.add(first + run.length);
    run.push(first + run.length);
  }
  return run;
}
