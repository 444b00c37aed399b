// Tells an object from one that has been written to since. Its modification time is an integrity stamp that is made
// from its hash: any write breaks it, whatever the clock says, and only then are the bytes hashed again.
import { createHash } from 'node:crypto';
import type { Stats } from 'node:fs';
import { open, stat, utimes } from 'node:fs/promises';
import { LRUCache } from 'lru-cache';

export const MISSING = 'Its bytes are missing from the spool.';
export const ALTERED = 'Its bytes have been altered in the spool.';
export type SpoolFault = typeof MISSING | typeof ALTERED;

const DAY_MS = 86_400_000;
const MAX_VERDICTS = 1000;
const MAX_STAND_INS = 100_000;

/** An even second of 2001 or 2002, which every file system can hold. */
export const stampMs = (hash: string): number => 1e12 + 2000 * parseInt(hash.slice(0, 6), 16);

/** The file is another user's, or its file system is read-only or sets no times. */
const REFUSALS = ['EPERM', 'EACCES', 'EROFS', 'ENOTSUP', 'ENOSYS'];

async function unlessRefused(stamping: Promise<void>): Promise<void> {
  try {
    await stamping;
  } catch (error) {
    if (!REFUSALS.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

export const stamp = (path: string, hash: string): Promise<void> =>
  unlessRefused(utimes(path, new Date(), new Date(stampMs(hash))));

/** A fault, or the modification time with which the object was left whole. */
type Verdict = typeof ALTERED | number;

const stateOf = ({ ino, mtimeMs, ctimeMs }: Stats): string => `${ino} ${mtimeMs} ${ctimeMs}`;

export class StampChecker {
  /** By path and state, so that an altered object is hashed once, however many ask for it. */
  private readonly verdicts = new LRUCache<string, Promise<Verdict>>({ max: MAX_VERDICTS });
  /** By hash. Where a stamp does not take, the time at which the bytes were found right stands in for it. */
  private readonly standIns = new LRUCache<string, number>({ maxSize: MAX_STAND_INS, sizeCalculation: () => 1 });

  wholeAtMs(hash: string): number {
    return this.standIns.get(hash) ?? stampMs(hash);
  }

  async faultOf(path: string, hash: string): Promise<SpoolFault | undefined> {
    try {
      const stats = await stat(path);
      const isWhole = [stampMs(hash), this.wholeAtMs(hash)].includes(stats.mtimeMs);
      const verdict = isWhole ? stats.mtimeMs : await this.judge(path, hash, `${path} ${stateOf(stats)}`);
      this.standIns.delete(hash);
      if (verdict === ALTERED) return verdict;
      if (verdict !== stampMs(hash)) this.standIns.set(hash, verdict);
      return undefined;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return MISSING;
      throw error;
    }
  }

  private judge(path: string, hash: string, key: string): Promise<Verdict> {
    const verdict = this.verdicts.get(key) ?? restamp(path, hash);
    this.verdicts.set(key, verdict);
    verdict.catch(() => this.verdicts.delete(key));
    return verdict;
  }
}

/** A copy or a restore breaks the stamp too, and leaves the bytes as they were. */
async function restamp(path: string, hash: string): Promise<Verdict> {
  const file = await open(path);
  try {
    const { mtimeMs } = await file.stat();
    const sha256 = createHash('sha256');
    for await (const chunk of file.createReadStream({ autoClose: false, highWaterMark: 1 << 20 }))
      sha256.update(chunk as Buffer);
    const wasLeftAlone = [mtimeMs, stampMs(hash)].includes((await file.stat()).mtimeMs);
    if (sha256.digest('hex') !== hash || !wasLeftAlone) return ALTERED;
    await unlessRefused(file.utimes(new Date(), new Date(stampMs(hash))));
    // A time that is neither the old one nor the stamp, however rounded, comes from a write.
    const leftMs = (await file.stat()).mtimeMs;
    return leftMs === mtimeMs || Math.abs(leftMs - stampMs(hash)) <= DAY_MS ? leftMs : ALTERED;
  } finally {
    await file.close();
  }
}
