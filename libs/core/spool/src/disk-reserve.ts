// Keeps writers from taking the last of a disk, which a database on it needs in order to run and to start.
import { statfs } from 'node:fs/promises';

const MIB = 2 ** 20;
/** How much may be written before the disk is asked again. */
const STEP_BYTES = MIB;
const RESERVED_INODES = 1000;

/** PostgreSQL's log grows in files of 16 MiB, to about 1 GiB. */
export function defaultReserveBytes(diskBytes: number): number {
  return Math.min(Math.max(diskBytes / 10, 64 * MIB), 1024 * MIB, diskBytes / 2);
}

export class DiskReserve {
  private grantedBytes = 0;

  /** Without `reserveBytes`, the reserve follows the size of the disk. */
  constructor(
    private readonly folder: string,
    private readonly reserveBytes?: number,
  ) {}

  /** Whether `bytes` more may be written. `unwrittenBytes` were allowed earlier, and have not reached the disk. */
  async allows(bytes: number, unwrittenBytes = (): number => 0): Promise<boolean> {
    if (this.grantedBytes < bytes) {
      const roomBytes = (await this.roomBytes()) - unwrittenBytes();
      if (roomBytes < bytes) return false;
      this.grantedBytes = Math.min(roomBytes, bytes + STEP_BYTES);
    }
    this.grantedBytes -= bytes;
    return true;
  }

  /** Above the reserve. Some file systems state no size, or no count of inodes. */
  async roomBytes(): Promise<number> {
    const { blocks, bavail, bsize, files, ffree } = await statfs(this.folder);
    if (blocks === 0) return Infinity;
    const reserveBytes = this.reserveBytes ?? defaultReserveBytes(blocks * bsize);
    if (reserveBytes > 0 && files > 0 && ffree < Math.min(RESERVED_INODES, files / 2)) return 0;
    return Math.max(0, bavail * bsize - reserveBytes);
  }
}
