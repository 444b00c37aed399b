// Makes a fetched or pushed file ready for its session's wire format.
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGzip } from 'node:zlib';
import { asSent, describeObject, wireFormat, type FetchedFile } from '@bmsc/descriptions';
import { transmissionBytes } from '@bmsc/flute';
import { passingCause, type Claim } from '@bmsc/jobs';
import { airTime, certainMiss, type Content, type DeliveryObject } from '@bmsc/model';
import { describeError, Environment } from '@bmsc/runtime';
import { checkObject, Spool } from '@bmsc/spool';
import { Store, type UnitOfWork, type SessionRow } from '@bmsc/store';
import { needsOf, type Transcode } from '@bmsc/transcoding';
import { Injectable } from '@nestjs/common';

const compresses = ({ config }: SessionRow): boolean => config.contentEncoding === 'gzip';

/** Whether a session's files go on air as they came. */
export const sendsAsIs = (session: SessionRow): boolean => !compresses(session) && !session.config.transcode;

export const onlyCompresses = (session: SessionRow): boolean => compresses(session) && !session.config.transcode;

/** The conversion that the file has yet to go through. */
function awaitedConversion({ config }: SessionRow, { kind, transcoded }: DeliveryObject): Transcode | undefined {
  return kind === 'derived' || transcoded ? undefined : config.transcode;
}

@Injectable()
export class Preparer {
  constructor(
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly environment: Environment,
  ) {}

  async prepare(claim: Claim): Promise<void> {
    const session = await this.store.sessions.find(claim.row.sessionId);
    const { content } = asSent(claim.row as FetchedFile);
    const isDamaged = async (): Promise<boolean> => !!(await checkObject(this.store, this.spool, content.hash));
    const finish = (gzip?: Content, keep?: (change: UnitOfWork) => Promise<void>): Promise<void> =>
      claim.finish(async (change, locked, object) => {
        await this.complete(change, locked, [{ object, gzip }]);
        await keep?.(change);
      });
    try {
      if (await isDamaged()) return;
      if (!session || !compresses(session) || awaitedConversion(session, claim.row)) return await finish();
      await this.store.showWorkBegun(session, claim.row, 'preparation-started');
      await this.spool.receive(this.gzipOf(content, claim.cancel.signal), undefined, async (gzip, keep) => {
        if (!(await isDamaged())) await finish(gzip, keep);
      });
    } catch (error) {
      if (claim.cancel.signal.aborted) return;
      const cause = passingCause(error);
      await claim.finishWith(
        cause ? { type: 'preparation-postponed', cause } : { type: 'preparation-failed', reason: describeError(error) },
      );
    }
  }

  /** A failure of either stream reaches the reader of the second. */
  gzipOf(content: Content, signal?: AbortSignal): AsyncIterable<Buffer> {
    return pipeline(createReadStream(this.spool.placeOf(content), { signal }), createGzip(), () => undefined);
  }

  /** Hands each to the sender, or to a transcoding node. The caller holds the session's lock. */
  async complete(
    change: UnitOfWork,
    session: SessionRow,
    files: { object: DeliveryObject; gzip?: Content }[],
  ): Promise<void> {
    if (files.length === 0) return;
    const { objects, nowMs } = change;
    const { address, wireKbps } = await change.bearers.get(session.bearerId);
    const format = wireFormat(address, session.fec, session.config, this.environment.settings);
    const { startMs } = airTime(session.config, nowMs);
    for (const { object, gzip = null } of files) {
      const conversion = awaitedConversion(session, object);
      if (conversion) {
        objects.stage(session, object, { type: 'conversion-needed', needs: needsOf(conversion, 'file') });
        continue;
      }
      // The session may have changed since the copy was begun.
      const encoded = compresses(session) ? gzip : null;
      const file = asSent({ ...object, encoded } as FetchedFile);
      const bytes = transmissionBytes({ ...format, object: describeObject(file, 1) });
      objects.stage(session, object, {
        type: 'prepared',
        encoded,
        fileBytes: file.content.size,
        transmissionBytes: bytes,
      });
      const miss = certainMiss(object, { nowMs, startMs, airMs: (bytes * 8) / wireKbps });
      if (miss) objects.stage(session, object, miss);
    }
    await objects.write(session);
  }
}
