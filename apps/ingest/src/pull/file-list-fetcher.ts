// Pulls a file delivery manifest into its session's list (TS 26.348 5.6).
import type { IncomingMessage } from 'node:http';
import { storeFileList } from '@bmsc/descriptions';
import { readDocument } from '@bmsc/http';
import type { Claim } from '@bmsc/jobs';
import { mbsOf, nextCheckMs, readManifest, readObjectManifest, retryMs, type ListedFile } from '@bmsc/model';
import { isOverdue, OVERDUE_RETRY_MS, sourceFetched, Store, type SessionRow, type SourceRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { causeOf, Origins, validatorsOf } from './origin';

/** Unless the manifest says otherwise. */
const CHECK_SECONDS = 10;

/** The manifest arrived, and cannot be used. */
class BadManifest extends Error {}

interface FileList {
  entries: ListedFile[];
  updateSeconds?: number;
}

async function readFileList({ config }: SessionRow, response: IncomingMessage): Promise<FileList> {
  const bytes = await readDocument(response);
  const mbs = mbsOf(config);
  const type = response.headers['content-type'];
  try {
    return mbs?.objectManifestUrl ? readObjectManifest(bytes, type, mbs) : { entries: readManifest(bytes, type) };
  } catch (error) {
    throw new BadManifest(causeOf(error));
  }
}

const timesOf = ({ checkIntervalSeconds = CHECK_SECONDS }: SourceRow['facts']): { checkIntervalSeconds: number } => ({
  checkIntervalSeconds,
});

@Injectable()
export class FileListFetcher {
  constructor(
    private readonly store: Store,
    private readonly origins: Origins,
  ) {}

  fetch(claim: Claim<SourceRow>): Promise<void> {
    return this.origins.pull(claim, {
      before: async () => void (claim.row.status === 'pending' && (await this.store.sources.showFetching(claim.row))),
      take: (response, session) => this.take(claim, session, response),
      fail: (error, httpStatus) => this.fail(claim, error, httpStatus),
    });
  }

  private async take(claim: Claim<SourceRow>, before: SessionRow, response: IncomingMessage): Promise<void> {
    const list = response.statusCode === 304 ? undefined : await readFileList(before, response);
    await claim.finish(async (change, session, source) => {
      if (list) await storeFileList(change, session, list.entries);
      await sourceFetched(change, session);
      const facts = list ? { checkIntervalSeconds: list.updateSeconds } : source.facts;
      const validators = list ? validatorsOf(response) : source.validators;
      const workDueMs = nextCheckMs(timesOf(facts), change.nowMs);
      await change.sources.update(source, {
        status: 'fetched',
        reason: null,
        failures: 0,
        validators,
        facts,
        workDueMs,
      });
    });
  }

  /** The provider hears of a failure once, and again when its cause changes. The list that we have stays. */
  private fail(claim: Claim<SourceRow>, error: unknown, httpStatus: number): Promise<void> {
    const isBad = error instanceof BadManifest;
    const reason = `${isBad ? 'The manifest is not valid' : 'The fetch failed'}: ${causeOf(error)}.`;
    return claim.finish((change, session, source) => {
      const { nowMs } = change;
      if (reason !== source.reason && isBad) {
        const field = session.config.mbs?.objectManifestUrl ? 'mbs.objectManifestUrl' : 'files.manifestUrl';
        change.notify(session, 'session-badly-configured', { fields: [field], reason });
      } else if (reason !== source.reason) {
        change.notify(session, 'file-fetch-error', { fileUrl: source.url, httpStatus, reason });
      }
      const failures = source.failures + 1;
      const isUrgent = isOverdue(session, nowMs + OVERDUE_RETRY_MS);
      const workDueMs = isUrgent ? nowMs + OVERDUE_RETRY_MS : retryMs(timesOf(source.facts), failures, nowMs);
      return change.sources.update(source, { status: 'fetch failed', reason, failures, validators: {}, workDueMs });
    });
  }
}
