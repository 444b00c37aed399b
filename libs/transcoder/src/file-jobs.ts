// Converts the files that ingest has handed over, and hands them back with what was made of them.
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import {
  checkObject,
  checkQuota,
  ObjectRow,
  passingCause,
  prepareFailed,
  prepareLater,
  ProviderRow,
  SessionRow,
  SpoolFull,
  type Change,
  type Claim,
  type Content,
  type FetchedFile,
  type Spool,
} from '@bmsc/platform';
import { Problem } from '@bmsc/provisioning';
import { TranscodeError, withSegment } from '@bmsc/transcoding';
import { FileConversion, type Product } from './convert-file';
import { Shortage } from './ffmpeg';
import type { Workshop } from './workshop';

type Stored = Product & { content: Content; keep: (change: Change) => Promise<void> };

/** ffmpeg writes to the spool's disk by itself, so the reserve is watched while it runs. */
const DISK_CHECK_MS = 200;

export class FileJobs {
  constructor(
    private readonly workshop: Workshop,
    private readonly spool: Spool,
  ) {}

  async work(claim: Claim): Promise<void> {
    const { store, environment, meter } = this.workshop;
    const session = await store.db.findOneBy(SessionRow, { id: claim.file.sessionId });
    const options = session?.config.transcode;
    // The update that took the options away has ended the claim too.
    if (!options) return;
    const { content, location } = claim.file as FetchedFile;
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
      await this.workshop.inFolder(async (cwd) => {
        await stopIfFull();
        const conversion = new FileConversion(this.workshop, options, { cwd, signal: stop.signal });
        // Before the folder goes, the disk still shows whether it was the cause of a failure.
        const products = await conversion.run(original).catch(async (error: unknown) => {
          await stopIfFull();
          throw error;
        });
        clearTimeout(timer);
        clearInterval(watch);
        if (await checkObject(store, this.spool, content.hash)) return;
        await this.spoolAll(cwd, products, [], (stored) => this.handBack(claim, session, stored));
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

  private handBack(claim: Claim, { providerId }: SessionRow, stored: Stored[]): Promise<void> {
    const [{ content, contentType, segment }, ...companions] = stored;
    return claim.finish(
      async (change, _, file) => {
        await change.db.delete(ObjectRow, { parentId: file.id });
        await change.insertMany(
          ObjectRow,
          companions.map((companion) => derivedRow(file, companion, change.nowMs)),
        );
        change.wake('ingest');
        const transcoded = { content, contentType, segment, companions: companions.map((one) => one.segment) };
        return { status: 'preparing', reason: null, needs: null, transcoded, workDueMs: change.nowMs };
      },
      async (change) => {
        await checkQuota(change, await change.db.findOneByOrFail(ProviderRow, { id: providerId }));
        for (const { keep } of stored) await keep(change);
      },
    );
  }

  /** The message of an error that we did not foresee may hold a path, so the provider gets its code alone. */
  private async fail(claim: Claim, error: unknown): Promise<void> {
    const passing = error instanceof Shortage ? `the transcoding node ran short (${error.code})` : passingCause(error);
    if (passing) {
      this.workshop.environment.log.warn({ err: error, fileId: claim.file.id }, 'Transcoding will be tried again');
      return prepareLater(claim, passing);
    }
    const isForeseen = error instanceof TranscodeError || error instanceof Problem;
    const cause = isForeseen
      ? error.message
      : `the node had an error (${(error as NodeJS.ErrnoException).code ?? 'see its log'})`;
    if (!isForeseen) this.workshop.environment.log.error({ err: error, fileId: claim.file.id }, 'Transcoding failed');
    await claim.finish(async (change, session, file) => {
      await change.db.delete(ObjectRow, { parentId: file.id });
      return prepareFailed(change, session, file, `Transcoding failed: ${cause.replace(/\.$/, '')}.`);
    });
  }
}

function derivedRow(parent: ObjectRow, { segment, content, contentType }: Stored, nowMs: number): Partial<ObjectRow> {
  const { id: parentId, sessionId, position, targetMs, repetition } = parent;
  const location = withSegment(parent.location, segment);
  return {
    ...{ kind: 'derived', name: `${parentId}/${segment}`, url: location, location, content, contentType },
    ...{ parentId, sessionId, position, targetMs, repetition },
    ...{ status: 'fetched', version: 1, modifiedMs: nowMs, workDueMs: nowMs },
  };
}
