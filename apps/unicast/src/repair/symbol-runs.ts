// Checks the symbols that a request names against the object, and cuts them into pieces of bounded size.
import { GROUP_HEADER_BYTES, REPAIR_ERRORS, type BlockRequest, type EsiRun } from '@bmsc/adp';
import { BlockLayout, esiBitsOf, type Oti } from '@bmsc/flute';
import { Refusal } from './refusal';

/** What one answer holds in memory at a time. */
const PIECE_BYTES = 32 * 1024;

/** Becomes one group of the container. */
export interface SymbolRun extends EsiRun {
  sbn: number;
}

const MAX_GROUP_SYMBOLS = 0xffff;

export function checkedRuns(blocks: BlockRequest[], oti: Oti, maxBytes: number): { runs: SymbolRun[]; bytes: number } {
  const layout = new BlockLayout(oti);
  const runs: SymbolRun[] = [];
  let bytes = 0;
  const add = (sbn: number, { first, count }: EsiRun): void => {
    const esis = oti.scheme === 'none' ? layout.sourceSymbols(sbn) : 2 ** esiBitsOf(oti.scheme);
    if (first + count > esis) {
      throw new Refusal(
        `${REPAIR_ERRORS.outOfRange}: block ${sbn} has the ESIs 0 to ${esis - 1}, not ${first + count - 1}`,
      );
    }
    for (let done = 0; done < count; done += MAX_GROUP_SYMBOLS) {
      const run = { sbn, first: first + done, count: Math.min(MAX_GROUP_SYMBOLS, count - done) };
      runs.push(run);
      bytes += GROUP_HEADER_BYTES + run.count * oti.symbolSize;
      if (bytes > maxBytes) {
        throw new Refusal(`The symbols are more than ${maxBytes} bytes (repair-max-bytes); ask in several requests`);
      }
    }
  };
  for (const block of blocks) {
    const lastSbn = 'lastSbn' in block ? block.lastSbn : block.sbn;
    if (lastSbn >= layout.blockCount) {
      const has = layout.blockCount === 0 ? 'is empty' : `has the blocks 0 to ${layout.blockCount - 1}, not ${lastSbn}`;
      throw new Refusal(`${REPAIR_ERRORS.outOfRange}: the object ${has}`);
    }
    if ('esis' in block) for (const run of block.esis) add(block.sbn, run);
    else for (let { sbn } = block; sbn <= lastSbn; sbn++) add(sbn, { first: 0, count: layout.sourceSymbols(sbn) });
  }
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
