// Pulls a listed file into the spool, or a file delivery manifest into the list (TS 26.348 A.1.2 and 5.6).
import type { IncomingMessage } from 'node:http';
import {
  checkQuota,
  decodedBody,
  describeError,
  Environment,
  isOverdue,
  latestFetchMs,
  nextCheckMs,
  Outbound,
  OVERDUE_RETRY_MS,
  ProviderRow,
  readDocument,
  retryMs,
  SessionRow,
  sizeLimit,
  sourceFetched,
  Spool,
  Store,
  storeFileList,
  type Claim,
  type ObjectRow,
} from '@bmsc/platform';
import { mbsOf, readManifest, readObjectManifest, type ListedFile } from '@bmsc/provisioning';
import { Injectable } from '@nestjs/common';
import { IngestMeter } from '../monitoring/ingest-meter';
import { chooseContentType, newVersion } from '../storage/new-version';
import { checkStatus, LEAST_BYTES_PER_SECOND, validatorsOf } from './origin';

/** The manifest arrived, and cannot be used. */
class BadManifest extends Error {}

/** A new version goes first, unless the file changes faster than it is sent: it would shut out all behind it. */
function turnOfNextVersion({ roundsSent, turn }: ObjectRow): number | null {
  return roundsSent > 0 ? null : turn;
}

@Injectable()
export class Fetcher {
  constructor(
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly outbound: Outbound,
    private readonly environment: Environment,
    private readonly meter: IngestMeter,
  ) {}

  async fetch(claim: Claim): Promise<void> {
    const { file } = claim;
    const session = await this.store.db.findOneBy(SessionRow, { id: file.sessionId });
    if (!session) return;
    const provider = await this.store.db.findOneByOrFail(ProviderRow, { id: session.providerId });
    let response: IncomingMessage | undefined;
    try {
      if (Date.now() >= latestFetchMs(file)) throw new Error('its latest fetch time has passed');
      if (file.status === 'pending') await claim.show('fetching');
      response = await this.outbound.send(provider.entitlement, {
        url: file.url,
        headers: { 'Accept-Encoding': 'identity', ...file.validators },
        idleMs: this.environment.settings.fetchTimeoutSeconds * 1000,
        leastBytesPerSecond: LEAST_BYTES_PER_SECOND,
        signal: claim.cancel.signal,
      });
      checkStatus(response, file.validators);
      if (response.statusCode === 304) {
        response.resume();
        await claim.finish(async (change, locked, row) => {
          if (row.kind === 'manifest') await sourceFetched(change, locked);
          return { reason: null, failures: 0, workDueMs: nextCheckMs(row, change.nowMs) };
        });
      } else if (file.kind === 'manifest') await this.takeManifest(claim, session, response);
      else await this.takeFile(claim, provider, response);
    } catch (error) {
      response?.destroy();
      if (!claim.cancel.signal.aborted) await this.fail(claim, error, response?.statusCode);
    }
  }

  private async takeFile(claim: Claim, provider: ProviderRow, response: IncomingMessage): Promise<void> {
    const firstByteMs = Date.now();
    if (claim.file.status === 'fetch failed') await claim.show('fetching');
    const limit = await sizeLimit(this.store.db, provider, this.environment.settings, claim.file.id);
    if (Number(response.headers['content-length']) > limit.maxBytes) throw limit.refusal;
    const contentType = chooseContentType(response.headers['content-type'], claim.file.location.replace(/[?#].*/, ''));
    const validators = validatorsOf(response);
    await this.spool.receive(decodedBody(response), limit, (content, keep) =>
      claim
        .finish(
          ({ nowMs }, _, file) =>
            file.content?.hash === content.hash && !file.status.endsWith('failed')
              ? { validators, reason: null, failures: 0, workDueMs: nextCheckMs(file, nowMs) }
              : { ...newVersion(file, content, contentType, nowMs), validators, turn: turnOfNextVersion(file) },
          async (change) => {
            await checkQuota(change, provider);
            await keep(change);
          },
        )
        .then(() => this.meter.taken('pull', claim.file, content.size, firstByteMs)),
    );
  }

  private async takeManifest(claim: Claim, { config }: SessionRow, response: IncomingMessage): Promise<void> {
    const bytes = await readDocument(response);
    const mbs = mbsOf(config);
    const type = response.headers['content-type'];
    let manifest: { entries: ListedFile[]; updateSeconds?: number };
    try {
      manifest = mbs?.objectManifestUrl ? readObjectManifest(bytes, type, mbs) : { entries: readManifest(bytes, type) };
    } catch (error) {
      throw new BadManifest(describeError(error));
    }
    await claim.finish(async (change, session, file) => {
      await storeFileList(change, session, manifest.entries);
      await sourceFetched(change, session);
      const entry = { url: file.url, checkIntervalSeconds: manifest.updateSeconds };
      const workDueMs = nextCheckMs({ ...file, entry }, change.nowMs);
      return { status: 'fetched', reason: null, failures: 0, validators: validatorsOf(response), entry, workDueMs };
    });
  }

  /** The provider hears of a failure once, and again when its cause changes. A version that we have stays on air. */
  private fail(claim: Claim, error: unknown, statusCode = 0): Promise<void> {
    this.meter.pullFailed();
    const bad = error instanceof BadManifest;
    const cause = describeError(error).replace(/\.$/, '');
    const reason = `${bad ? 'The manifest is not valid' : 'The fetch failed'}: ${cause}.`;
    return claim.finish((change, session, file) => {
      if (reason !== file.reason && bad) {
        const field = session.config.mbs?.objectManifestUrl ? 'mbs.objectManifestUrl' : 'files.manifestUrl';
        change.notify(session, 'session-badly-configured', { fields: [field], reason });
      } else if (reason !== file.reason) {
        change.notify(session, 'file-fetch-error', {
          fileUrl: file.url,
          httpStatus: statusCode >= 300 ? statusCode : 0,
          reason,
        });
      }
      change.air(session.id);
      const failures = file.failures + 1;
      const isUrgent = file.kind === 'manifest' && isOverdue(session, change.nowMs + OVERDUE_RETRY_MS);
      const workDueMs = isUrgent ? change.nowMs + OVERDUE_RETRY_MS : retryMs(file, failures, change.nowMs);
      const retry = { reason, failures, awaitedUntilMs: null, workDueMs };
      return file.content ? retry : { ...retry, status: 'fetch failed', validators: {} };
    });
  }
}
