// The client's own storage: the latest version of each file, within a limit.
import { rmSync } from 'node:fs';
import type { ReceivedObject } from '@bmsc/flute';
import { contentPath } from './content-path';

/** Equal for the same bytes: the Content-MD5 or, without one, the description itself. */
export type Version = string | ReceivedObject;

export interface StoredFile {
  serviceId: string;
  uri: string;
  version: Version;
  contentType: string;
  path: string;
  size: number;
  expiresMs: number;
  /** Its location on the HTTP interface has been given out, so it is not removed early to make room. */
  promised: boolean;
  /** A presentation needs it for as long as it plays. */
  lasting?: boolean;
  /** Its sender does not let it be cached. */
  noStore?: boolean;
  /** It has `max-stale`, so it stays beyond `expiresMs`, until this time or until its room is needed. */
  spareUntilMs?: number;
  /** Copies in progress. Its bytes outlast them. */
  readers: number;
}

const MAX_FILES = 100_000;

export class FileStore {
  /** By content path, the oldest first. */
  private readonly files = new Map<string, StoredFile>();
  private usedBytes = 0;

  constructor(
    readonly folder: string,
    private readonly limitBytes: number,
    private readonly keepSeconds: number,
  ) {}

  get all(): Iterable<StoredFile> {
    return this.files.values();
  }

  at(path: string): StoredFile | undefined {
    return this.files.get(path);
  }

  find(serviceId: string, uri: string): StoredFile | undefined {
    return this.at(contentPath(serviceId, uri));
  }

  has(file: StoredFile): boolean {
    return this.find(file.serviceId, file.uri) === file;
  }

  /** Makes it `lasting`, and starts its time anew. */
  renew(file: StoredFile): void {
    if (!this.has(file)) return;
    const path = contentPath(file.serviceId, file.uri);
    this.files.delete(path);
    this.files.set(path, Object.assign(file, { lasting: true, expiresMs: Date.now() + this.keepSeconds * 1000 }));
  }

  /** Removes it early, unless it is promised. */
  discard(file: StoredFile): void {
    if (this.has(file) && !file.promised) this.remove(file);
  }

  /** Returns 0, or the bytes that are lacking, in which case nothing is reserved. */
  reserve(bytes: number): number {
    const lacking = (): number =>
      Math.max(this.usedBytes + bytes - this.limitBytes, this.files.size >= MAX_FILES ? 1 : 0);
    if (lacking() > 0) {
      const spare = [...this.files.values()].filter(
        ({ promised, lasting, readers }) => !promised && !lasting && readers === 0,
      );
      const stillLacking = lacking() - spare.reduce((sum, { size }) => sum + size, 0);
      if (stillLacking > 0) return stillLacking;
      for (const file of spare) if (lacking() > 0) this.remove(file);
    }
    this.usedBytes += bytes;
    return 0;
  }

  release(bytes: number): void {
    this.usedBytes -= bytes;
  }

  /** Its size must have been reserved. */
  add(received: Omit<StoredFile, 'expiresMs' | 'promised' | 'readers'>, untilMs = Infinity): StoredFile {
    const expiresMs = Math.min(untilMs, Date.now() + this.keepSeconds * 1000);
    const file = { ...received, expiresMs, promised: false, readers: 0 };
    const earlier = this.find(file.serviceId, file.uri);
    if (earlier) this.remove(earlier);
    this.files.set(contentPath(file.serviceId, file.uri), file);
    return file;
  }

  async reading<Result>(file: StoredFile, read: () => Promise<Result>): Promise<Result> {
    file.readers++;
    try {
      return await read();
    } finally {
      file.readers--;
      if (!this.has(file)) this.erase(file);
    }
  }

  expire(nowMs: number): void {
    for (const file of this.files.values()) {
      if (file.expiresMs > nowMs) continue;
      const { spareUntilMs = 0 } = file;
      const expiresMs = Math.min(spareUntilMs, nowMs + this.keepSeconds * 1000);
      if (spareUntilMs > nowMs) Object.assign(file, { expiresMs, promised: false, lasting: false });
      else this.remove(file);
    }
  }

  private remove(file: StoredFile): void {
    this.files.delete(contentPath(file.serviceId, file.uri));
    this.release(file.size);
    this.erase(file);
  }

  private erase(file: StoredFile): void {
    if (file.readers === 0) rmSync(file.path, { force: true });
  }
}
