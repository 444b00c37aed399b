// Chooses which files go into a channel's queue next. Only about a second is queued, so changes take effect soon.
import { sentContent, type FetchedFile, type ObjectRow } from '@bmsc/platform';
import type { Carousel } from './carousel';
import { isCounted, isTimed } from './repetition';

export const MAX_QUEUED = 256;
const WINDOW_MS = 1000;
/** What a transmission costs beside its bytes: its FDTs. */
const OVERHEAD_BYTES = 2000;
export const ON_ITS_WAY = ['pending', 'fetching', 'fetched', 'preparing'];

/** A transmission that the channel has and has not finished. */
export interface Queued {
  fileId: number;
  version: number;
  /** Where that version came from. The row may name another by now. */
  url: string;
  /** When that version was ingested. */
  modifiedMs: number | null;
  round: number;
  toiFingerprint: string;
  leftBytes: number;
  started: boolean;
}

export interface Pick {
  file: FetchedFile;
  round: number;
  last: boolean;
}

export function hasRoom(queued: { leftBytes: number }[], payloadKbps: number): boolean {
  const bytes = queued.reduce((sum, { leftBytes }) => sum + leftBytes + OVERHEAD_BYTES, 0);
  // Even behind a long transmission, the next is not chosen until that one is nearly through.
  return queued.length < MAX_QUEUED && bytes < (payloadKbps / 8) * WINDOW_MS + (queued.length < 2 ? OVERHEAD_BYTES : 0);
}

/**
 * `candidates` come least recently sent first, so each file has a round before any has its next (TS 26.348 table
 * 5.4-5). Nothing passes a file that is still awaited. `isAll` says that the candidates are not just the first of more.
 */
export function pickFiles(
  candidates: ObjectRow[],
  isAll: boolean,
  queued: Queued[],
  carousel: Carousel,
  payloadKbps: number,
): Pick[] {
  const picks: Pick[] = [];
  const window = queued.map(({ fileId, version, leftBytes }) => ({ fileId, version, leftBytes }));
  for (let picked = true; picked;) {
    picked = false;
    for (const file of candidates as FetchedFile[]) {
      if (ON_ITS_WAY.includes(file.status) || !hasRoom(window, payloadKbps)) return picks;
      const ahead = window.filter(({ fileId, version }) => fileId === file.id && version === file.version).length;
      const round = file.roundsSent + ahead;
      const counted = isCounted(file, carousel);
      if (counted ? round >= file.repetition : isTimed(file, carousel) && ahead > 0) continue;
      picks.push({ file, round, last: counted && round + 1 >= file.repetition });
      window.push({ fileId: file.id, version: file.version, leftBytes: sentContent(file).size });
      picked = isAll;
    }
  }
  return picks;
}
