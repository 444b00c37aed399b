// Pulls the manifests and segments of a presentation into the spool (TS 26.348 A.2.2 and A.5.3).
import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { ManifestError, MIME_TYPE_OF, readManifest, type ByteRange, type Format, type Manifest } from '@bmsc/media';
import {
  backOffMs,
  checkQuota,
  countDropped,
  decodedBody,
  describeError,
  Environment,
  followSoon,
  isUnicastOnly,
  Outbound,
  ProviderRow,
  readDocument,
  sizeLimit,
  Spool,
  Store,
  type Claim,
  type MediaFacts,
  type MediaSession,
  type SessionRow,
} from '@bmsc/platform';
import { takesPushes } from '@bmsc/provisioning';
import { Injectable } from '@nestjs/common';
import { IngestMeter } from '../monitoring/ingest-meter';
import { checkStatus, LEAST_BYTES_PER_SECOND, validatorsOf } from '../pull/origin';
import { chooseContentType } from '../storage/new-version';
import { Manifests, MAX_MANIFEST_BYTES } from './manifests';
import { arrived, deadlineMs } from './on-arrival';
import { hasStartedBy } from './pass';

/** A live origin that is silent for longer has stalled. */
const MAX_IDLE_MS = 5000;
const RETRY_MS = { first: 100, most: 1000, unhurried: 30_000 };
/** Even a manifest that will never change is looked at again, since its origin may start another. */
const RELOAD_MS = { least: 250, most: 5000, beforeStart: 30_000 };

/** RFC 8216 6.3.4, and for an MPD its update period, or half a segment when it lists them. */
function reloadMs(manifest: Manifest, changed: boolean): number {
  if (manifest.kind === 'media' && !manifest.ended) return manifest.targetDurationMs / (changed ? 1 : 2);
  if (manifest.kind !== 'mpd' || manifest.availabilityStartMs === undefined) return RELOAD_MS.most;
  const listing = manifest.representations.filter(({ endMs, period }) => endMs < period.endMs);
  const wanted = Math.min(manifest.updatePeriodMs ?? Infinity, ...listing.map(({ longestMs }) => longestMs / 2));
  return Math.max(RELOAD_MS.least, Math.min(wanted, RELOAD_MS.most));
}

/** An origin may ignore `Range`, and send the whole file. */
async function* rangeOf(response: IncomingMessage, { offset, length }: ByteRange): AsyncGenerator<Buffer> {
  let at = response.statusCode === 206 ? Number(/(\d+)-/.exec(response.headers['content-range'] ?? '')?.[1]) : 0;
  if (!(at <= offset)) throw new Error('the server answered with another byte range');
  for await (const chunk of decodedBody(response)) {
    yield chunk.subarray(Math.max(0, offset - at), offset + length - at);
    at += chunk.length;
    if (at >= offset + length) return void (response.complete || response.destroy());
  }
  throw new Error('the file ends before the byte range does');
}

@Injectable()
export class LiveFetcher {
  constructor(
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly outbound: Outbound,
    private readonly manifests: Manifests,
    private readonly environment: Environment,
    private readonly meter: IngestMeter,
  ) {}

  async fetch(claim: Claim): Promise<void> {
    // What the spool has lost is fetched as if for the first time.
    if (claim.file.content && (await this.spool.faultOf(claim.file.content.hash)))
      Object.assign(claim.file, { content: null, validators: {} });
    const { url, sessionId, validators } = claim.file;
    const media = claim.file.media as MediaFacts;
    const { range, role, giveUpMs } = media;
    const provider = await this.store.db
      .createQueryBuilder(ProviderRow, 'provider')
      .where('provider.id = (SELECT provider_id FROM sessions WHERE id = :sessionId)', { sessionId })
      .getOne();
    if (!provider) return;
    const timeoutMs = this.environment.settings.fetchTimeoutSeconds * 1000;
    const idleMs = Math.min(timeoutMs, MAX_IDLE_MS);
    const startMs = Date.now();
    const totalMs = role === 'source' ? timeoutMs : giveUpMs && Math.max(idleMs, giveUpMs - startMs);
    const headers = {
      'Accept-Encoding': 'identity',
      ...validators,
      ...(range && { Range: `bytes=${range.offset}-${range.offset + range.length - 1}` }),
    };
    let response: IncomingMessage | undefined;
    try {
      response = await this.outbound.send(provider.entitlement, {
        url,
        headers,
        idleMs,
        ...(totalMs ? { totalMs } : { leastBytesPerSecond: LEAST_BYTES_PER_SECOND }),
        signal: claim.cancel.signal,
      });
      checkStatus(response, headers);
      await (role === 'source'
        ? this.takeSource(claim, media, response, startMs)
        : this.takeObject(claim, provider, response));
    } catch (error) {
      response?.destroy();
      if (!claim.cancel.signal.aborted) await this.fail(claim, error, response?.statusCode);
    }
  }

  private async takeObject(claim: Claim, provider: ProviderRow, response: IncomingMessage): Promise<void> {
    const { id, location, media: planned } = claim.file;
    const firstByteMs = Date.now();
    const limit = await sizeLimit(this.store.db, provider, this.environment.settings, id);
    const contentType = chooseContentType(response.headers['content-type'], new URL(location).pathname);
    const body = planned?.range ? rangeOf(response, planned.range) : decodedBody(response);
    await this.spool.receive(body, limit, (content, keep) =>
      claim
        .finish(
          async (change, session, file) => {
            const media = file.media as MediaFacts;
            if (file.content?.hash === content.hash && file.status !== 'transmission failed')
              return { reason: null, failures: 0 };
            change.air(session.id);
            const bySender = media.aired && !isUnicastOnly(session);
            if (media.role === 'init' || !bySender || file.failures > 0) await followSoon(change, session.id);
            return {
              ...arrived(file, content, contentType, media),
              targetMs: media.giveUpMs ? deadlineMs(session as MediaSession, firstByteMs) : null,
            };
          },
          async (change) => {
            await checkQuota(change, provider);
            await keep(change);
          },
        )
        .then(() => this.meter.taken('pull', claim.file, content.size, firstByteMs)),
    );
  }

  /** A manifest is stored only if it can be read, so that a half-written one leaves the last in force. */
  private async takeSource(
    claim: Claim,
    media: MediaFacts,
    response: IncomingMessage,
    checkedMs: number,
  ): Promise<void> {
    const { content: known, url } = claim.file;
    const format = media.track as Format;
    const bytes = await readDocument(response, MAX_MANIFEST_BYTES);
    const finalUrl = response.url ?? url;
    const unchanged = response.statusCode === 304 && known;
    const manifest = unchanged
      ? await this.manifests.read(format, known, finalUrl)
      : readManifest(format, bytes, finalUrl);
    const facts = { ...media, checkedMs, finalUrl, fault: undefined };
    const settle = (content = known, keep?: Parameters<Claim['finish']>[1]): Promise<void> =>
      claim.finish(async (change, session, file) => {
        const changed = content?.hash !== known?.hash;
        if (changed || file.reason || !hasStartedBy(session, media.checkedMs ?? 0))
          await followSoon(change, session.id);
        const running = hasStartedBy(session, checkedMs);
        const soonMs = checkedMs + (running ? reloadMs(manifest, changed) : RELOAD_MS.beforeStart);
        return {
          ...(changed && content && arrived(file, content, MIME_TYPE_OF[format], facts)),
          ...(!unchanged && { validators: validatorsOf(response) }),
          url: (manifest.kind === 'mpd' && manifest.updateUrl) || url,
          media: facts,
          reason: null,
          failures: 0,
          workDueMs: running ? soonMs : Math.min(soonMs, session.startMs),
        };
      }, keep);
    if (unchanged || known?.hash === createHash('sha256').update(bytes).digest('hex')) return settle();
    await this.spool.receive(Readable.from([bytes]), undefined, settle);
  }

  private fail(claim: Claim, error: unknown, statusCode = 0): Promise<void> {
    this.meter.pullFailed();
    const unreadable = error instanceof ManifestError;
    const answer = statusCode >= 300 ? statusCode : 0;
    const fault: MediaFacts['fault'] = !unreadable ? answer : error.unsupported ? 'unsupported' : 'malformed';
    const reason = `${claim.file.location} cannot be ${unreadable ? 'used' : 'fetched'}: ${describeError(error).replace(/\.$/, '')}.`;
    return claim.finish(async (change, session, file) => {
      const media = { ...(file.media as MediaFacts), fault };
      const failures = file.failures + 1;
      const dueMs = retryMs(session, media, failures, change.nowMs);
      const givenUp = dueMs > (media.giveUpMs ?? Infinity);
      if (givenUp && media.aired) await countDropped(change, session.id, 1);
      if (givenUp || reason !== file.reason || failures <= 4) await followSoon(change, session.id);
      const status = file.content ? file.status : 'fetch failed';
      return { status, reason, failures, media, workDueMs: givenUp ? null : dueMs };
    });
  }
}

/** In Push mode the entry point need not exist, so there is no hurry. */
function retryMs(session: SessionRow, { role }: MediaFacts, failures: number, nowMs: number): number {
  const hurried = hasStartedBy(session, nowMs) && !(takesPushes(session.config) && role === 'source');
  if (hurried) return nowMs + Math.min(RETRY_MS.first * 2 ** (failures - 1), RETRY_MS.most);
  return Math.min(
    nowMs + backOffMs(failures, RETRY_MS.unhurried),
    hasStartedBy(session, nowMs) ? Infinity : session.startMs,
  );
}
