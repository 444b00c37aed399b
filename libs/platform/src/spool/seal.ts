// Tells an object from one that has been written to since. Its modification time is a seal that is made from its hash:
// any write breaks it, whatever the clock says, and only then are the bytes hashed again.
import { createHash } from 'node:crypto';
import type { Stats } from 'node:fs';
import { open, stat, utimes } from 'node:fs/promises';

export const MISSING = 'Its bytes are missing from the spool.';
export const ALTERED = 'Its bytes have been altered in the spool.';
export type SpoolFault = typeof MISSING | typeof ALTERED;

const MAX_VERDICTS = 1000;

/** An even second of 2001 or 2002, which every file system can hold. */
export const sealMs = (hash: string): number => 1e12 + 2000 * parseInt(hash.slice(0, 6), 16);

export const seal = (path: string, hash: string): Promise<void> => utimes(path, new Date(), new Date(sealMs(hash)));

const stateOf = ({ ino, mtimeMs, ctimeMs }: Stats): string => `${ino} ${mtimeMs} ${ctimeMs}`;

export class SealChecker {
  /** By path and state, so that an altered object is hashed once, however many ask for it. */
  private readonly verdicts = new Map<string, Promise<SpoolFault | undefined>>();

  async faultOf(path: string, hash: string): Promise<SpoolFault | undefined> {
    try {
      const stats = await stat(path);
      return stats.mtimeMs === sealMs(hash) ? undefined : await this.judge(path, hash, `${path} ${stateOf(stats)}`);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return MISSING;
      throw error;
    }
  }

  private judge(path: string, hash: string, key: string): Promise<SpoolFault | undefined> {
    if (this.verdicts.size >= MAX_VERDICTS) this.verdicts.clear();
    const verdict = this.verdicts.get(key) ?? reseal(path, hash);
    this.verdicts.set(key, verdict);
    verdict.catch(() => this.verdicts.delete(key));
    return verdict;
  }
}

/** A copy or a restore breaks the seal too, and leaves the bytes as they were. */
async function reseal(path: string, hash: string): Promise<SpoolFault | undefined> {
  const file = await open(path);
  try {
    const { mtimeMs } = await file.stat();
    const sha256 = createHash('sha256');
    for await (const chunk of file.createReadStream({ autoClose: false, highWaterMark: 1 << 20 }))
      sha256.update(chunk as Buffer);
    const wasLeftAlone = [mtimeMs, sealMs(hash)].includes((await file.stat()).mtimeMs);
    if (sha256.digest('hex') !== hash || !wasLeftAlone) return ALTERED;
    await file.utimes(new Date(), new Date(sealMs(hash)));
    return undefined;
  } finally {
    await file.close();
  }
}
