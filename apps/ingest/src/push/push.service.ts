// Takes pushed files into the spool and queues them (TS 26.348 A.1.3), and withdraws them.
import { decodedBody } from '@bmsc/http';
import { Problem } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { sizeLimit, Spool, type SizeLimit } from '@bmsc/spool';
import { Store, type UnitOfWork } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { chooseContentType } from '../storage/content-type';
import { Arrivals } from './arrivals';
import { checkBacklog, hasBacklog } from './backlog';
import { deadlineOf } from './deadline';
import { checkNotTerminated, Folders } from './folders';
import { checkPreconditions, etagOf } from './preconditions';
import { placeAmong, type PushFolder } from './push-folder';
import type { PushRequest } from './push-request';
import { Uploads } from './uploads';

/** A body up to this size costs less to take and then refuse than the queries that would refuse it beforehand. */
const SMALL_BYTES = 16_384;

function isSmall({ message: { headers }, folder }: PushRequest, maxFileBytes: number): boolean {
  const plain = !folder && !headers['content-encoding'] && !headers['content-range'];
  return plain && Number(headers['content-length']) <= Math.min(SMALL_BYTES, maxFileBytes);
}

@Injectable()
export class PushService {
  constructor(
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly arrivals: Arrivals,
    private readonly folders: Folders,
    private readonly uploads: Uploads,
    private readonly environment: Environment,
  ) {}

  /** When it resolves, the bytes are on disk. */
  async put(request: PushRequest): Promise<{ replaced: boolean; etag?: string; size: number }> {
    const { name, message } = request;
    const firstByteMs = Date.now();
    const deadlineMs = deadlineOf(message.headers);
    const isLarge = !isSmall(request, this.environment.settings.maxFileBytes);
    // A file with a deadline passes those that wait, so their number is no reason to refuse it.
    const admitted = isLarge || deadlineMs !== undefined;
    const limit = isLarge ? await this.checkBeforeBody(request, deadlineMs === undefined) : undefined;
    const contentType = chooseContentType(message.headers['content-type'], name);
    const upload = this.arrivals.uploadOf(message);
    return this.spool.receive(decodedBody(message, upload.bytes), limit, async (content) => {
      const targetMs = deadlineMs === undefined ? null : (upload.endedMs ?? Date.now()) + deadlineMs;
      await upload.turn;
      const committed = this.uploads.commit({ request, content, contentType, firstByteMs, targetMs, admitted });
      upload.pass();
      return { ...(await committed), etag: etagOf({ content }), size: content.size };
    });
  }

  delete(request: PushRequest): Promise<void> {
    return this.edit(request, async (folder, change) => {
      if (request.name === '') throw new Problem(403, 'The push folder itself goes only with its session.');
      const entry = await folder.get(request.name);
      await checkPreconditions(request.message.headers, folder, entry);
      await folder.discard(change, entry);
    });
  }

  /** The folder, to be read. */
  async open(request: PushRequest): Promise<PushFolder> {
    await this.arrivals.settled(request.message);
    return this.folders.unlocked(request);
  }

  /** Changes the folder in one transaction. */
  async edit<Result>(
    request: PushRequest,
    work: (folder: PushFolder, change: UnitOfWork) => Promise<Result>,
  ): Promise<Result> {
    await this.arrivals.settled(request.message);
    return this.folders.locked(request, work);
  }

  /** Refuses while too much waits for the bearer. The warning to the provider is committed all the same. */
  async checkBacklog({ session }: PushFolder): Promise<void> {
    if (!hasBacklog(session)) return;
    const refusal = await this.store.change(async (change) => {
      const locked = await change.lockSession(session.id);
      return locked && checkBacklog(change, locked, this.environment.settings);
    });
    if (refusal) throw refusal;
  }

  /** Spares the client an upload that is bound to be refused. Gives the size that it may reach. */
  private async checkBeforeBody(request: PushRequest, joinsBacklog: boolean): Promise<SizeLimit> {
    const {
      provider,
      name,
      message: { headers },
    } = request;
    const folder = await this.folders.unlocked(request);
    checkNotTerminated(folder);
    if (headers['content-range']) throw new Problem(400, 'A file is pushed whole, without Content-Range.');
    const { earlier } = placeAmong(await folder.around([name]), name);
    if (request.folder) throw new Problem(400, 'The name of a file does not end in a slash. MKCOL makes a folder.');
    await checkPreconditions(headers, folder, earlier);
    if (joinsBacklog) await this.checkBacklog(folder);
    const limit = await sizeLimit(this.store, provider, this.environment.settings, earlier);
    if (!headers['content-encoding'] && Number(headers['content-length']) > limit.maxBytes) throw limit.refusal;
    return limit;
  }
}
