// Pulls the manifests and segments of a presentation into the spool (TS 26.348 A.2.2 and A.5.3).
import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { followSoon, isUnicastOnly, type MediaSession } from '@bmsc/descriptions';
import { decodedBody, readDocument } from '@bmsc/http';
import type { Claim } from '@bmsc/jobs';
import { ManifestError, readManifest, type ByteRange, type Format, type Manifest } from '@bmsc/manifests';
import { backOffMs, takesPushes, type MediaFacts } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { checkQuota, sizeLimit, Spool } from '@bmsc/spool';
import { Store, type UnitOfWork, type ObjectRow, type ProviderRow, type SessionRow, type SourceRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { IngestMeter } from '../monitoring/ingest-meter';
import { causeOf, Origins, validatorsOf } from '../pull/origin';
import { chooseContentType } from '../storage/content-type';
import { deadlineMs } from './deadline';
import { Manifests, MAX_MANIFEST_BYTES } from './manifests';
import { hasStartedBy } from './pass';

/** A live origin that is silent for longer has stalled. */
const MAX_IDLE_MS = 5000;
const RETRY_MS = { first: 100, most: 1000, unhurried: 30_000 };
/** Even a manifest that will never change is looked at again, since its origin may start another. */
const RELOAD_MS = { least: 250, most: 5000, beforeStart: 30_000 };
/** The presentation is looked at after each of the first failures, which may be all that it tolerates. */
const FAILURES_WATCHED = 4;

/** RFC 8216 6.3.4, and for an MPD its update period, or half a segment when it lists them. */
function reloadMs(manifest: Manifest, changed: boolean): number {
  if (manifest.kind === 'media' && !manifest.ended) return manifest.targetDurationMs / (changed ? 1 : 2);
  if (manifest.kind !== 'mpd' || manifest.availabilityStartMs === undefined) return RELOAD_MS.most;
  const listing = manifest.representations.filter(({ endMs, period }) => endMs < period.endMs);
  const wanted = Math.min(manifest.updatePeriodMs ?? Infinity, ...listing.map(({ longestMs }) => longestMs / 2));
  return Math.max(RELOAD_MS.least, Math.min(wanted, RELOAD_MS.most));
}

function retryMs(session: SessionRow, failures: number, nowMs: number, isNeeded: boolean): number {
  const hasStarted = hasStartedBy(session, nowMs);
  if (hasStarted && isNeeded) return nowMs + Math.min(RETRY_MS.first * 2 ** (failures - 1), RETRY_MS.most);
  return Math.min(nowMs + backOffMs(failures, RETRY_MS.unhurried), hasStarted ? Infinity : session.startMs);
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
    private readonly origins: Origins,
    private readonly manifests: Manifests,
    private readonly environment: Environment,
    private readonly meter: IngestMeter,
  ) {}

  async fetchObject(claim: Claim): Promise<void> {
    await this.forgetIfDamaged(claim.row);
    const { range, giveUpMs } = claim.row.media as MediaFacts;
    const { idleMs } = this.limits;
    return this.origins.pull(claim, {
      idleMs,
      totalMs: giveUpMs && Math.max(idleMs, giveUpMs - Date.now()),
      headers: range && { Range: `bytes=${range.offset}-${range.offset + range.length - 1}` },
      take: (response, _, provider) => this.takeObject(claim, provider, response),
      fail: (error, httpStatus) => this.failObject(claim, error, httpStatus),
    });
  }

  async fetchManifest(claim: Claim<SourceRow>): Promise<void> {
    await this.forgetIfDamaged(claim.row);
    const startMs = Date.now();
    return this.origins.pull(claim, {
      ...this.limits,
      take: (response) => this.takeManifest(claim, response, startMs),
      fail: (error, httpStatus) => this.failManifest(claim, error, httpStatus),
    });
  }

  private get limits(): { idleMs: number; totalMs: number } {
    const totalMs = this.environment.settings.fetchTimeoutSeconds * 1000;
    return { totalMs, idleMs: Math.min(totalMs, MAX_IDLE_MS) };
  }

  /** What the spool has lost is fetched as if for the first time. */
  private async forgetIfDamaged(row: ObjectRow | SourceRow): Promise<void> {
    if (row.content && (await this.spool.faultOf(row.content.hash)))
      Object.assign(row, { content: null, validators: {} });
  }

  private async takeObject(claim: Claim, provider: ProviderRow, response: IncomingMessage): Promise<void> {
    const { id, location, media: planned } = claim.row;
    const firstByteMs = Date.now();
    const limit = await sizeLimit(this.store, provider, this.environment.settings, { objectId: id });
    const contentType = chooseContentType(response.headers['content-type'], new URL(location).pathname);
    const body = planned?.range ? rangeOf(response, planned.range) : decodedBody(response);
    await this.spool.receive(body, limit, async (content, keep) => {
      await claim.finish(async (change, session, object) => {
        const media = object.media as MediaFacts;
        const isSame = object.content?.hash === content.hash && object.status !== 'transmission failed';
        const bySender = media.aired && !isUnicastOnly(session);
        if (!isSame && (media.role === 'init' || !bySender || object.failures > 0))
          await followSoon(change, session.id);
        const targetMs = media.giveUpMs ? deadlineMs(session as MediaSession, firstByteMs) : null;
        const version = { content, contentType, modifiedMs: Date.now(), targetMs };
        await change.objects.apply(session, [
          { object, event: isSame ? { type: 'fetch-unchanged' } : { type: 'arrived', version, media } },
        ]);
        await checkQuota(change, provider);
        await keep(change);
      });
      this.meter.taken('pull', claim.row, content.size, firstByteMs);
    });
  }

  private failObject(claim: Claim, error: unknown, httpStatus: number): Promise<void> {
    const reason = `${claim.row.location} cannot be fetched: ${causeOf(error)}.`;
    return claim.finish(async (change, session, object) => {
      const failures = object.failures + 1;
      const dueMs = retryMs(session, failures, change.nowMs, true);
      const givenUp = dueMs > (object.media?.giveUpMs ?? Infinity);
      if (givenUp && object.media?.aired) await change.presentations.countDropped(session.id, 1);
      if (givenUp || reason !== object.reason || failures <= FAILURES_WATCHED) await followSoon(change, session.id);
      const event = { type: 'fetch-failed', reason, httpStatus, retryMs: givenUp ? null : dueMs } as const;
      await change.objects.apply(session, [{ object, event }]);
    });
  }

  /** A manifest is stored only if it can be read, so that a half-written one leaves the last in force. */
  private async takeManifest(claim: Claim<SourceRow>, response: IncomingMessage, checkedMs: number): Promise<void> {
    const { content: known, url, facts } = claim.row;
    const format = facts.format as Format;
    const bytes = response.statusCode === 304 ? Buffer.alloc(0) : await readDocument(response, MAX_MANIFEST_BYTES);
    const finalUrl = response.url ?? url;
    const unchanged = response.statusCode === 304 && known;
    const manifest = unchanged
      ? await this.manifests.read(format, known, finalUrl)
      : readManifest(format, bytes, finalUrl);
    const store = (content = known, keep?: (change: UnitOfWork) => Promise<void>): Promise<void> =>
      claim.finish(async (change, session, source) => {
        const changed = content?.hash !== known?.hash;
        if (changed || source.reason || !hasStartedBy(session, facts.checkedMs ?? 0))
          await followSoon(change, session.id);
        const running = hasStartedBy(session, checkedMs);
        const soonMs = checkedMs + (running ? reloadMs(manifest, changed) : RELOAD_MS.beforeStart);
        await change.sources.update(source, {
          ...(changed && { content, modifiedMs: Date.now() }),
          ...(!unchanged && { validators: validatorsOf(response) }),
          url: (manifest.kind === 'mpd' && manifest.updateUrl) || url,
          facts: { format, checkedMs, finalUrl },
          ...{ status: 'fetched', reason: null, failures: 0 },
          workDueMs: Math.round(running ? soonMs : Math.min(soonMs, session.startMs)),
        });
        await keep?.(change);
      });
    if (unchanged || known?.hash === createHash('sha256').update(bytes).digest('hex')) return store();
    await this.spool.receive(Readable.from([bytes]), undefined, store);
  }

  /** In Push mode the entry point need not exist, so there is no hurry. */
  private failManifest(claim: Claim<SourceRow>, error: unknown, httpStatus: number): Promise<void> {
    const unreadable = error instanceof ManifestError;
    const fault = !unreadable ? httpStatus : error.unsupported ? 'unsupported' : 'malformed';
    const reason = `${claim.row.location} cannot be ${unreadable ? 'used' : 'fetched'}: ${causeOf(error)}.`;
    return claim.finish(async (change, session, source) => {
      const failures = source.failures + 1;
      if (reason !== source.reason || failures <= FAILURES_WATCHED) await followSoon(change, session.id);
      const workDueMs = retryMs(session, failures, change.nowMs, !takesPushes(session.config));
      const status = source.content ? source.status : 'fetch failed';
      await change.sources.update(source, { status, reason, failures, facts: { ...source.facts, fault }, workDueMs });
    });
  }
}
