// The objects on disk, named by their SHA-256. They are written by stream, and synced before anything refers to them.
import { createHash, randomUUID } from 'node:crypto';
import { createWriteStream, type WriteStream } from 'node:fs';
import { mkdir, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Problem, type Content } from '@bmsc/model';
import type { UnitOfWork } from '@bmsc/store';
import type { Response } from 'express';
import { DiskReserve } from './disk-reserve';
import { stamp, StampChecker, stampMs, type SpoolFault } from './integrity-stamp';

export interface SizeLimit {
  maxBytes: number;
  /** What the writer is told when it goes past. */
  refusal: Problem;
}

export class SpoolFull extends Problem {
  constructor() {
    super(507, "The disk of the BM-SC's spool is full.");
  }
}

/** What even an empty file takes of a disk. */
const BLOCK_BYTES = 4096;

type Use<Result> = (content: Content, keep: (change: UnitOfWork) => Promise<void>) => Promise<Result>;

export class Spool {
  private readonly objects: string;
  private readonly incoming: string;
  /** Where the contents that `receive` has handed out lie, until they are kept. */
  private readonly drafts = new Map<Content, string>();
  private readonly stamps = new StampChecker();
  private readonly reserve: DiskReserve;
  private readonly writing = new Set<WriteStream>();

  constructor(folder: string, reserveBytes?: number) {
    this.reserve = new DiskReserve(folder, reserveBytes);
    this.objects = join(folder, 'objects');
    this.incoming = join(folder, 'incoming');
  }

  async open(): Promise<void> {
    for (const folder of [this.objects, this.incoming]) await mkdir(folder, { recursive: true, mode: 0o700 });
  }

  pathOf(hash: string): string {
    return join(this.objects, hash);
  }

  /** Where a content of `receive` lies, before it is kept too. */
  placeOf(content: Content): string {
    return this.drafts.get(content) ?? this.pathOf(content.hash);
  }

  /** A quick look, which hashes nothing. */
  async isStamped(hash: string): Promise<boolean> {
    return (await stat(this.pathOf(hash)).catch(() => undefined))?.mtimeMs === stampMs(hash);
  }

  /** The modification time that an object has while it is whole, as far as `faultOf` has seen. */
  wholeAtMs(hash: string): number {
    return this.stamps.wholeAtMs(hash);
  }

  /** Whoever reads an object asks this first, or `checkObject`, which also reports. */
  faultOf(hash: string): Promise<SpoolFault | undefined> {
    return this.stamps.faultOf(this.pathOf(hash), hash);
  }

  /** For a file that one role hands to another. If its reader does not remove it, the sweeper does. */
  draftPath(name: string): string {
    return join(this.incoming, basename(name));
  }

  /**
   * Writes `source` to disk and calls `use`. The object stays only if `use` calls `keep` in the transaction that
   * stores a reference to it. It throws `SpoolFull` before the disk's reserve is touched.
   */
  receive<Result>(source: AsyncIterable<Buffer>, limit: SizeLimit | undefined, use: Use<Result>): Promise<Result> {
    return this.withDraft(this.aboveReserve(source), limit, use);
  }

  /** The same for the documents that we write, which may use the reserve: what is on air depends on them. */
  receiveOwn<Result>(source: AsyncIterable<Buffer>, use: Use<Result>): Promise<Result> {
    return this.withDraft(source, undefined, use);
  }

  /** For those who write to the spool's disk by other means. */
  async isFull(): Promise<boolean> {
    return (await this.reserve.roomBytes()) === 0;
  }

  private async *aboveReserve(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const unwritten = (): number => [...this.writing].reduce((sum, { writableLength }) => sum + writableLength, 0);
    let overheadBytes = BLOCK_BYTES;
    for await (const chunk of source) {
      if (!(await this.reserve.allows(chunk.length + overheadBytes, unwritten))) throw new SpoolFull();
      overheadBytes = 0;
      yield chunk;
    }
  }

  private async withDraft<Result>(
    source: AsyncIterable<Buffer>,
    limit: SizeLimit | undefined,
    use: Use<Result>,
  ): Promise<Result> {
    const path = this.draftPath(randomUUID());
    let content: Content | undefined;
    try {
      const file = createWriteStream(path, { flags: 'wx', mode: 0o600, highWaterMark: 1 << 20, flush: true });
      this.writing.add(file);
      const draft = (content = await write(source, file, limit).finally(() => this.writing.delete(file)));
      this.drafts.set(draft, path);
      return await use(draft, (change) => this.keep(change, [draft]));
    } catch (error) {
      const full = ['ENOSPC', 'EDQUOT'].includes((error as NodeJS.ErrnoException).code ?? '');
      throw full ? new SpoolFull() : error;
    } finally {
      if (!content || this.drafts.delete(content)) await rm(path, { force: true });
    }
  }

  /** What `keep` does, for several contents of `receive` at once. */
  async keep(change: UnitOfWork, contents: Content[]): Promise<void> {
    await change.lock('object', ...contents.map(({ hash }) => hash));
    await Promise.all(
      contents.map(async (content) => {
        const draft = this.drafts.get(content);
        // A transaction that is run again finds the object in its place already.
        if (draft === undefined) return void (await stat(this.pathOf(content.hash)));
        await stamp(draft, content.hash);
        await rename(draft, this.pathOf(content.hash));
        this.drafts.delete(content);
      }),
    );
    await sync(this.objects);
  }

  /** Answers with an object. Express sees to ranges and conditions, with the validators among the headers. */
  async send(response: Response, content: Content, headers: Record<string, unknown>, gone: Problem): Promise<void> {
    const error = await new Promise<(NodeJS.ErrnoException & { status?: number }) | undefined>((done) =>
      response.sendFile(this.pathOf(content.hash), { headers, dotfiles: 'allow', lastModified: false }, done),
    );
    if (!error || error.code === 'ECONNABORTED' || error.syscall === 'write') return;
    if (error.status === 412) throw new Problem(412, `The file has changed; its ETag is ${String(headers.ETag)}.`);
    if (error.status === 416) throw new Problem(416, `The Range lies outside the file's ${content.size} bytes.`);
    throw error.status === 404 ? gone : error;
  }

  hashes(): Promise<string[]> {
    return readdir(this.objects);
  }

  /** The caller holds the object's lock, and has seen that nothing refers to it. */
  remove(hash: string): Promise<void> {
    return rm(this.pathOf(hash), { force: true });
  }

  /** Removes what a killed process was writing. */
  async removeDraftsBefore(timeMs: number): Promise<void> {
    for (const name of await readdir(this.incoming)) {
      const path = join(this.incoming, name);
      // A draft is stamped just before it is renamed, and its modification time then says nothing.
      const { ctimeMs } = await stat(path).catch(() => ({ ctimeMs: timeMs }));
      if (ctimeMs < timeMs) await rm(path, { force: true });
    }
  }
}

async function write(source: AsyncIterable<Buffer>, file: WriteStream, limit: SizeLimit | undefined): Promise<Content> {
  const sha256 = createHash('sha256');
  const md5 = createHash('md5');
  let size = 0;
  async function* measured(): AsyncGenerator<Buffer> {
    for await (const chunk of source) {
      size += chunk.length;
      if (limit && size > limit.maxBytes) throw limit.refusal;
      sha256.update(chunk);
      md5.update(chunk);
      yield chunk;
    }
  }
  await pipeline(measured, file);
  return { hash: sha256.digest('hex'), size, md5: md5.digest('base64') };
}

async function sync(path: string): Promise<void> {
  const file = await open(path, 'r');
  try {
    await file.sync();
  } finally {
    await file.close();
  }
}
