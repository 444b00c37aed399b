// Puts received files on disk. Each grows under a temporary name, and gets its own only when it has been checked.
import { randomUUID } from 'node:crypto';
import {
  accessSync,
  closeSync,
  constants,
  createReadStream,
  lstatSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { decodeRest, type FdtFile, type HashedHead } from '@bmsc/flute';
import { describeSystemError } from '@bmsc/udp';
import { FileNames, type Origin } from './file-names';

const READ_BYTES = 1 << 20;

export interface Placed {
  path: string;
  size: number;
  /** Another file has its plain name. */
  isRenamed: boolean;
}

export class OutputFolder {
  private readonly root: string;

  constructor(
    folder: string,
    private readonly names = new FileNames(),
  ) {
    this.root = resolve(folder);
    try {
      mkdirSync(this.root, { recursive: true });
      accessSync(this.root, constants.W_OK);
    } catch (error) {
      const cause = (error as NodeJS.ErrnoException).code === 'EEXIST' ? 'it is a file' : describeSystemError(error);
      throw new Error(`Cannot write to the folder ${folder}: ${cause}.`, { cause: error });
    }
  }

  /** Creates an empty temporary file, and returns its path. */
  createPart(): string {
    const part = join(this.root, `.bmsc-${randomUUID()}.part`);
    writeFileSync(part, '', { flag: 'wx' });
    return part;
  }

  /** Synchronous, so that blocks cannot pile up in memory behind a slow disk. */
  write(part: string, position: number, bytes: Uint8Array): void {
    const descriptor = openSync(part, 'r+');
    try {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(descriptor, bytes, done, bytes.length - done, position + done);
      }
    } finally {
      closeSync(descriptor);
    }
  }

  discard(part: string): void {
    rmSync(part, { force: true });
  }

  /** Checks and decodes a complete part. Returns the part that holds the file; on a throw, none is left. */
  async decode(part: string, file: FdtFile, hashed?: HashedHead): Promise<string> {
    const head = file.contentEncoding ? undefined : hashed;
    const start = head?.length ?? 0;
    let transferred: Readable | undefined;
    let decoded = part;
    try {
      // Each read allocates its whole buffer, which would be most of the cost of a small file.
      const highWaterMark = Math.min(READ_BYTES, statSync(part).size - start);
      if (highWaterMark > 0) transferred = createReadStream(part, { start, highWaterMark });
      const content = decodeRest(file, transferred ?? [], head);
      if (file.contentEncoding) await writeFile((decoded = this.createPart()), content);
      else await finished(Readable.from(content).resume());
      return decoded;
    } catch (error) {
      this.discard(decoded);
      throw error;
    } finally {
      transferred?.destroy();
      if (decoded !== part) this.discard(part);
    }
  }

  /** Gives a part its name, in place of any earlier version. */
  publish(part: string, contentLocation: string, origin: Origin): Placed {
    const { segments, isRenamed } = this.names.choose(contentLocation, origin);
    let folder = this.root;
    for (const name of segments.slice(0, -1)) {
      folder = join(folder, name);
      const found = lstatSync(folder, { throwIfNoEntry: false });
      if (!found) mkdirSync(folder, { recursive: true });
      else if (!found.isDirectory())
        throw new Error(`${folder} is a ${found.isSymbolicLink() ? 'link' : 'file'}, not a folder`);
    }
    const path = join(this.root, ...segments);
    const { size } = statSync(part);
    renameSync(part, path);
    return { path, size, isRenamed };
  }
}
