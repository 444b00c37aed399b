// Reads an object's blocks from its file, which is open only while it is needed, or from memory.
import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import type { ObjectSource } from '@bmsc/flute';
import type { FileTransmission, MemoryTransmission } from './channel';
import { describeSystemError } from '@bmsc/udp';

/** The code of a failure. */
export const FILE_CHANGED = 'FILE_CHANGED';

export interface Source extends ObjectSource {
  close(): void;
}

export function sourceOf(transmission: FileTransmission | MemoryTransmission): Source {
  if ('path' in transmission)
    return new FileSource(transmission.path, transmission.object.transferLength, transmission.modifiedMs);
  const { bytes } = transmission;
  return { read: (target, position) => target.set(bytes.subarray(position, position + target.length)), close() {} };
}

class FileSource implements Source {
  private fd: number | undefined;

  constructor(
    private readonly path: string,
    private readonly length: number,
    private readonly modifiedMs?: number,
  ) {}

  read(target: Uint8Array, position: number): void {
    try {
      // Opening a pipe would otherwise hold up every channel.
      this.fd ??= openSync(this.path, constants.O_RDONLY | constants.O_NONBLOCK);
      const { size } = fstatSync(this.fd);
      if (size !== this.length) throw new Error(`it now has ${size} bytes, not ${this.length}`);
      for (let done = 0; done < target.length;) {
        const count = readSync(this.fd, target, done, target.length - done, position + done);
        if (count === 0) throw new Error(`it ends after ${position + done} of ${this.length} bytes`);
        done += count;
      }
      // Afterwards, so that a write during the read shows too.
      if (this.modifiedMs !== undefined && fstatSync(this.fd).mtimeMs !== this.modifiedMs)
        throw Object.assign(new Error('it has been written to'), { code: FILE_CHANGED });
    } catch (error) {
      const failure = new Error(`Cannot read ${this.path}: ${describeSystemError(error)}.`, { cause: error });
      throw Object.assign(failure, { code: (error as NodeJS.ErrnoException).code });
    }
  }

  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }
}
