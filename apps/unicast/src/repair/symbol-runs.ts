// Finds the symbols of a request that the object has, and cuts them into pieces of bounded size.
import { GROUP_HEADER_BYTES, RepairError, type BlockRequest, type EsiRun } from '@bmsc/adp';
import { BlockLayout, esiBitsOf, type Oti } from '@bmsc/flute';

/** What one answer holds in memory at a time. */
const PIECE_BYTES = 32 * 1024;

/** Becomes one group of the container. */
export interface SymbolRun extends EsiRun {
  sbn: number;
}

const MAX_GROUP_SYMBOLS = 0xffff;

/** Those that exist, in the order of the request. */
function* existingRuns(blocks: BlockRequest[], layout: BlockLayout): Generator<SymbolRun> {
  for (const block of blocks) {
    const lastSbn = Math.min('lastSbn' in block ? block.lastSbn : block.sbn, layout.blockCount - 1);
    for (let { sbn } = block; sbn <= lastSbn; sbn++) {
      for (const run of 'esis' in block ? block.esis : [{ first: 0, count: layout.sourceSymbols(sbn) }]) {
        const end = Math.min(run.first + run.count, esisOf(layout, sbn));
        for (let { first } = run; first < end; first += MAX_GROUP_SYMBOLS)
          yield { sbn, first, count: Math.min(MAX_GROUP_SYMBOLS, end - first) };
      }
    }
  }
}

function esisOf(layout: BlockLayout, sbn: number): number {
  return layout.oti.scheme === 'none' ? layout.sourceSymbols(sbn) : 2 ** esiBitsOf(layout.oti.scheme);
}

function describeRange(layout: BlockLayout, { sbn }: BlockRequest): string {
  if (layout.blockCount === 0) return 'the object is empty';
  if (sbn >= layout.blockCount) return `the object has the blocks 0 to ${layout.blockCount - 1}, not ${sbn}`;
  return `block ${sbn} has the ESIs 0 to ${esisOf(layout, sbn) - 1}`;
}

/**
 * As many as exist and fit. A receiver asks again for what an answer lacks, but throws its file away after the error
 * 0003, so that is only for a request of which nothing exists (TS 26.346 9.3.7.1).
 */
export function runsToSend(blocks: BlockRequest[], oti: Oti, maxBytes: number): { runs: SymbolRun[]; bytes: number } {
  const layout = new BlockLayout(oti);
  const runs: SymbolRun[] = [];
  let bytes = 0;
  for (const run of existingRuns(blocks, layout)) {
    const count = Math.min(run.count, Math.floor((maxBytes - bytes - GROUP_HEADER_BYTES) / oti.symbolSize));
    if (count < 1) break;
    runs.push({ ...run, count });
    bytes += GROUP_HEADER_BYTES + count * oti.symbolSize;
  }
  if (runs.length === 0) throw new RepairError('outOfRange', describeRange(layout, blocks[0]));
  return { runs, bytes };
}

/** A part of a run. The first part carries the header, which counts the symbols of the whole run. */
export interface RunPart extends SymbolRun {
  groupCount?: number;
}

export function* pieces(runs: SymbolRun[], symbolSize: number): Generator<RunPart[]> {
  const symbolsPerPiece = Math.ceil(PIECE_BYTES / symbolSize);
  let piece: RunPart[] = [];
  let room = symbolsPerPiece;
  for (const { sbn, first, count } of runs) {
    for (let done = 0; done < count;) {
      const taken = Math.min(room, count - done);
      piece.push({ sbn, first: first + done, count: taken, groupCount: done === 0 ? count : undefined });
      done += taken;
      room -= taken;
      if (room > 0) continue;
      yield piece;
      [piece, room] = [[], symbolsPerPiece];
    }
  }
  if (piece.length > 0) yield piece;
}
