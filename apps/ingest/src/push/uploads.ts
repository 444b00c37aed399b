// Commits uploads whose bytes are on disk. Those of one session that arrive together share a transaction.
import { Batcher, done, refused } from '@bmsc/jobs';
import { Problem, type Content } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { checkQuota, Spool } from '@bmsc/spool';
import { hasType, type UnitOfWork } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { onlyCompresses, Preparer } from '../prepare/preparer';
import { checkBacklog } from './backlog';
import { Folders } from './folders';
import { isPastHold } from './hold';
import { checkPreconditions } from './preconditions';
import { placeAmong, type NewEntry, type PushFolder } from './push-folder';
import { parentsOf } from './push-path';
import type { PushRequest } from './push-request';

const MAX_BATCH = 200;
/** Up to this size a file with a deadline is compressed as it is taken, since all of its session's workers may be busy. */
const URGENT_BYTES = 2 ** 20;

export interface SpooledUpload {
  request: PushRequest;
  content: Content;
  contentType: string;
  firstByteMs: number;
  targetMs: number | null;
  /** Whether the session's backlog had room for it before its body was read. */
  admitted: boolean;
  /** Its gzip form, when it has to be ready for the sender at once. */
  encoded?: Content;
}

/** Ends a transaction, so that the upload is compressed without the session's lock. */
class NotCompressed extends Error {
  constructor(readonly upload: SpooledUpload) {
    super();
  }
}

type Outcome = PromiseSettledResult<{ replaced: boolean }>;

/** The first uploads, as far as none could see another's effect. An If header may speak of any file. */
function independent(uploads: SpooledUpload[]): SpooledUpload[] {
  const [files, folders] = [new Set<string>(), new Set<string>()];
  const end = uploads.findIndex(({ request: { name, message } }, at) => {
    const parents = parentsOf(name);
    const clashes = files.has(name) || folders.has(name) || parents.some((parent) => files.has(parent));
    files.add(name);
    parents.forEach((parent) => folders.add(parent));
    return at > 0 && (clashes || message.headers.if !== undefined);
  });
  return end < 0 ? uploads : uploads.slice(0, end);
}

@Injectable()
export class Uploads {
  private readonly batcher = new Batcher(MAX_BATCH, (uploads: SpooledUpload[]) => this.run(independent(uploads)));

  constructor(
    private readonly folders: Folders,
    private readonly spool: Spool,
    private readonly preparer: Preparer,
    private readonly environment: Environment,
  ) {}

  /** A session's uploads take effect in the order of these calls. */
  commit(upload: SpooledUpload): Promise<{ replaced: boolean }> {
    return this.batcher.add(upload, `${upload.request.provider.id} ${upload.request.sessionId}`);
  }

  private async run(uploads: SpooledUpload[]): Promise<Outcome[]> {
    try {
      return await this.folders.locked(uploads[0].request, (folder, change) => this.write(folder, change, uploads));
    } catch (error) {
      if (error instanceof NotCompressed) {
        return this.spool.receive(this.preparer.gzipOf(error.upload.content), undefined, (encoded) =>
          this.run(uploads.map((upload) => (upload === error.upload ? { ...upload, encoded } : upload))),
        );
      }
      if (uploads.length === 1 || !(error instanceof Problem)) return uploads.map(() => refused(error));
      // A quota or a full folder may have room for some of them.
      const outcomes: Outcome[] = [];
      for (const upload of uploads) outcomes.push(...(await this.run([upload])));
      return outcomes;
    }
  }

  private async write(folder: PushFolder, change: UnitOfWork, uploads: SpooledUpload[]): Promise<Outcome[]> {
    const rows = await folder.around(uploads.map(({ request }) => request.name));
    const full = uploads.some(({ admitted }) => !admitted)
      ? await checkBacklog(change, folder.session, this.environment.settings)
      : undefined;
    const entries = new Map<string, NewEntry>();
    const outcomes: Outcome[] = [];
    for (const { request, content, contentType, firstByteMs, targetMs, admitted } of uploads) {
      try {
        const { name } = request;
        const { earlier, missing } = placeAmong(rows, name);
        await checkPreconditions(request.message.headers, folder, earlier);
        if (full && !admitted) throw full;
        for (const parent of missing) entries.set(parent, { name: parent });
        entries.set(name, { name, content, contentType, firstByteMs, targetMs });
        outcomes.push(done({ replaced: earlier !== undefined }));
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        outcomes.push(refused(error));
      }
    }
    if (entries.size === 0) return outcomes;
    // With no gap in which yet another version could replace it unsent, a name that is pushed often goes on air too.
    const { session } = folder;
    const overdue = uploads.filter(({ request: { name }, content, targetMs }) => {
      if (!hasType(session, 'Files') || entries.get(name)?.content !== content) return false;
      const earlier = rows.get(name)?.object;
      return (targetMs !== null && content.size <= URGENT_BYTES) || (earlier && isPastHold(earlier, change.nowMs));
    });
    const plain = overdue.find(({ encoded }) => !encoded);
    if (plain && onlyCompresses(session)) throw new NotCompressed(plain);
    const objects = await folder.write(change, [...entries.values()], rows);
    const ready = objects.flatMap((object) => {
      const gzip = overdue.find(({ request }) => request.name === object.name)?.encoded;
      const isDue = !object.media && object.status === 'fetched' && isPastHold(object, Date.now());
      return isDue && !object.transcoded && (gzip || !onlyCompresses(session)) ? { object, gzip } : [];
    });
    await this.preparer.complete(change, session, ready);
    await checkQuota(change, uploads[0].request.provider);
    await this.spool.keep(change, [
      ...[...entries.values()].flatMap(({ content }) => content ?? []),
      ...ready.flatMap(({ gzip }) => gzip ?? []),
    ]);
    return outcomes;
  }
}
