// Converts the files that ingest has handed over, and hands them back with what was made of them.
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import type { FetchedFile } from '@bmsc/descriptions';
import { passingCause, type Claim } from '@bmsc/jobs';
import { newObject, Problem, type Content, type DeliveryObject } from '@bmsc/model';
import { checkObject, checkQuota, SpoolFull, type Spool } from '@bmsc/spool';
import type { UnitOfWork, Move } from '@bmsc/store';
import { TranscodeError, withSegment } from '@bmsc/transcoding';
import { FileConversion, type Product } from './convert-file';
import { Shortage } from './ffmpeg';
import type { FfmpegWorkspace } from './ffmpeg-workspace';

type Stored = Product & { content: Content; keep: (change: UnitOfWork) => Promise<void> };

/** ffmpeg writes to the spool's disk by itself, so the reserve is watched while it runs. */
const DISK_CHECK_MS = 200;

export class FileJobs {
  constructor(
    private readonly workspace: FfmpegWorkspace,
    private readonly spool: Spool,
  ) {}

  async work(claim: Claim): Promise<void> {
    const { store, environment, meter } = this.workspace;
    const session = await store.sessions.find(claim.row.sessionId);
    const options = session?.config.transcode;
    // The update that took the options away has ended the claim too.
    if (!options) return;
    const { content, location } = claim.row as FetchedFile;
    const original = { path: this.spool.pathOf(content.hash), content, location, providerId: session.providerId };
    const seconds = environment.settings.transcodeTimeoutSeconds;
    const stop = new AbortController();
    const late = new TranscodeError(`it took longer than the limit of ${seconds} s (transcode-timeout-seconds)`);
    const timer = setTimeout(() => stop.abort(late), seconds * 1000);
    const stopIfFull = async (): Promise<void> => {
      if (await this.spool.isFull().catch(() => false)) stop.abort(new SpoolFull());
    };
    const watch = setInterval(() => void stopIfFull(), DISK_CHECK_MS);
    claim.cancel.signal.addEventListener('abort', () => stop.abort());
    meter.load.file.running++;
    try {
      claim.cancel.signal.throwIfAborted();
      if (await checkObject(store, this.spool, content.hash)) return;
      await this.workspace.inFolder(async (cwd) => {
        await stopIfFull();
        const conversion = new FileConversion(this.workspace, options, { cwd, signal: stop.signal });
        // Before the folder goes, the disk still shows whether it was the cause of a failure.
        const products = await conversion.run(original).catch(async (error: unknown) => {
          await stopIfFull();
          throw error;
        });
        clearTimeout(timer);
        clearInterval(watch);
        if (await checkObject(store, this.spool, content.hash)) return;
        await this.spoolAll(cwd, products, [], (stored) => this.handBack(claim, stored));
      });
      meter.ended('file', 'done');
    } catch (error) {
      if (claim.cancel.signal.aborted) return;
      meter.ended('file', 'failed');
      await this.fail(claim, stop.signal.aborted ? stop.signal.reason : error);
    } finally {
      meter.load.file.running--;
      clearTimeout(timer);
      clearInterval(watch);
    }
  }

  /** All become objects in one transaction, or none does. */
  private spoolAll(
    cwd: string,
    products: Product[],
    stored: Stored[],
    use: (all: Stored[]) => Promise<void>,
  ): Promise<void> {
    const next = products.at(stored.length);
    if (!next) return use(stored);
    async function* bytes(path: string): AsyncGenerator<Buffer> {
      yield* createReadStream(path) as AsyncIterable<Buffer>;
    }
    return this.spool.receive(bytes(join(cwd, next.file)), undefined, (content, keep) =>
      this.spoolAll(cwd, products, [...stored, { ...next, content, keep }], use),
    );
  }

  private handBack(claim: Claim, stored: Stored[]): Promise<void> {
    const [{ content, contentType, segment }, ...companions] = stored;
    return claim.finish(async (change, session, object) => {
      const transcoded = { content, contentType, segment, companions: companions.map((one) => one.segment) };
      const derived = companions.map((companion) => derivedArrival(object, companion, change.nowMs));
      await change.objects.apply(session, [{ object, event: { type: 'converted', transcoded } }, ...derived]);
      await checkQuota(change, await change.providers.get(session.providerId));
      for (const { keep } of stored) await keep(change);
    });
  }

  /** The message of an error that we did not foresee may hold a path, so the provider gets its code alone. */
  private async fail(claim: Claim, error: unknown): Promise<void> {
    const passing = error instanceof Shortage ? `the transcoding node ran short (${error.code})` : passingCause(error);
    if (passing) {
      this.workspace.environment.log.warn({ err: error, fileId: claim.row.id }, 'Transcoding will be tried again');
      return claim.finishWith({ type: 'preparation-postponed', cause: passing });
    }
    const isForeseen = error instanceof TranscodeError || error instanceof Problem;
    const cause = isForeseen
      ? error.message
      : `the node had an error (${(error as NodeJS.ErrnoException).code ?? 'see its log'})`;
    if (!isForeseen) this.workspace.environment.log.error({ err: error, fileId: claim.row.id }, 'Transcoding failed');
    await claim.finishWith({ type: 'preparation-failed', reason: `Transcoding failed: ${cause.replace(/\.$/, '')}.` });
  }
}

function derivedArrival(parent: DeliveryObject, { segment, content, contentType }: Stored, nowMs: number): Move {
  const { id: parentId, sessionId, position, targetMs, repetition } = parent;
  const location = withSegment(parent.location, segment);
  const names = { name: `${parentId}/${segment}`, url: location, location };
  return {
    object: newObject({ kind: 'derived', ...names, parentId, sessionId, position, repetition }),
    event: { type: 'arrived', version: { content, contentType, modifiedMs: nowMs, targetMs } },
  };
}
