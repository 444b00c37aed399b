// Looks after an Application session's presentation. Each pass derives from the manifests what must be fetched,
// sent, announced and removed, and says when the next is due.
import { randomUUID } from 'node:crypto';
import { isOffAir, pushedMediaLocation, type MediaSession } from '@bmsc/descriptions';
import type { Claim } from '@bmsc/jobs';
import { folderOf, ManifestError, plainUrl } from '@bmsc/manifests';
import { segmentRetentionOf } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { Spool } from '@bmsc/spool';
import { hasType, isOverdue, type PresentationRow, sourceFetched, type UnitOfWork } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { followEntryPoints, type Tracks } from './follow-entry-points';
import { Manifests } from './manifests';
import { storeOutline } from './outline';
import { Pass } from './pass';
import { PresentationObjects } from './presentation-objects';
import { PresentationSources } from './presentation-sources';
import { fetchProblem, tellProblems, type KnownProblems } from './problems';

const EVERY_MS = { active: 2000, starting: 50, waiting: 10_000 };
const ENTRY_POINT = 'application.entryPoint';
/** An origin may be a moment late with a segment. */
const FAILURES_TOLERATED = 3;

interface Progress extends Tracks {
  /** The secret from which the marks are made that stand for queries on air. */
  maskKey?: string;
  outlineMark?: string;
  problems?: KnownProblems;
  /** When the last segment came, and whether the provider has heard that none has since. */
  lastDataMs?: number;
  silenceTold?: boolean;
}

function nextPassMs({ session, nowMs, active, dueMs, problems }: Pass): number {
  if (active || isOverdue(session, nowMs)) return Math.min(dueMs, nowMs + EVERY_MS.active);
  const startMs =
    session.state === 'Session Announced' ? Math.max(session.startMs, nowMs + EVERY_MS.starting) : Infinity;
  return Math.min(startMs, nowMs + (problems.length > 0 ? EVERY_MS.active : EVERY_MS.waiting));
}

@Injectable()
export class ManifestTracker {
  constructor(
    private readonly spool: Spool,
    private readonly manifests: Manifests,
    private readonly environment: Environment,
  ) {}

  follow(claim: Claim<PresentationRow>): Promise<void> {
    return claim.finish((change, session) =>
      hasType(session, 'Application') && session.state !== 'Session Terminated'
        ? this.pass(change, session)
        : change.presentations.planPass(session.id, null),
    );
  }

  private async pass(change: UnitOfWork, session: MediaSession): Promise<void> {
    const { id } = session;
    const progress: Progress = await change.presentations.progressOf(id);
    const objects = new PresentationObjects(change, this.spool, session, await change.objectQueries.ofSession(id));
    const sources = new PresentationSources(change, id, await change.sources.ofSession(id), objects);
    if (isOffAir(session, change.nowMs))
      objects.stored.forEach((one) => objects.apply(one, { type: 'left-to-unicast' }));
    const pass = new Pass(session, objects, sources, Date.now(), this.manifests, (progress.maskKey ??= randomUUID()));
    const complete = await followEntryPoints(pass, progress).catch((error: unknown) => {
      if (!(error instanceof ManifestError)) throw error;
      pass.problems.push({ field: ENTRY_POINT, reason: `The manifest cannot be used: ${error.message}.` });
      return false;
    });
    const { components } = session.config;
    objects.release((location) => components.length === 0 || pass.airs.some((airs) => airs(location)));
    if (complete && pass.sound) {
      objects.dropUnused();
      await sources.dropUnused();
      progress.outlineMark = await storeOutline(change, this.spool, pass, progress.outlineMark);
      await sourceFetched(change, session);
    }
    if (objects.pushes) this.watchPlaces(pass);
    await this.watchFetches(pass);
    if (pass.active && (pass.open || !complete)) this.watchForSilence(change, pass, progress);
    const expiredMs = pass.nowMs - segmentRetentionOf(session, this.environment.settings) * 1000;
    objects.expire(expiredMs);
    await objects.write();
    if (objects.pushes) await change.pushEntries.deleteEmptyFolders(id, expiredMs);
    await change.presentations.countDropped(id, pass.dropped);
    const problems = tellProblems(change, session, (progress.problems ??= {}), pass.problems);
    await change.presentations.savePass(id, { progress, problems, workDueMs: Math.ceil(nextPassMs(pass)) });
  }

  /** Pushed objects go on air below one folder, so a manifest that names another leaves players with nothing. */
  private watchPlaces({ session, objects, sources, urls, problems }: Pass): void {
    const base = pushedMediaLocation(session.config, this.environment.pushUrl(session.id), '');
    const stray = urls.find(
      (url) =>
        !plainUrl(url).startsWith(base) &&
        !objects.at(url) &&
        !sources.stored.some(({ kind, location }) => kind === 'pushed' && location === plainUrl(url)),
    );
    if (!stray) return;
    problems.push({
      field: ENTRY_POINT,
      key: 'elsewhere',
      reason: `The manifest names objects in ${folderOf(stray)}, and what is pushed goes on air below ${base}. Use relative URLs, or move the entry point.`,
    });
  }

  /** A segment that is not there may mean that the manifest has changed. */
  private async watchFetches({ objects, sources, problems, active, nowMs }: Pass): Promise<void> {
    const failing = objects.stored.filter(
      ({ kind, failures, workDueMs }) => kind === 'media' && failures > 0 && workDueMs !== null,
    );
    const lasting = failing.find(({ failures }) => failures > FAILURES_TOLERATED);
    if (!active || failing.length === 0) return;
    if (lasting)
      problems.push({
        ...fetchProblem(ENTRY_POINT, lasting, lasting.media?.fault),
        key: `segments ${lasting.media?.fault}`,
      });
    await sources.fetchMpdsAgain(({ failures, facts }) => failures === 0 && (facts.checkedMs ?? 0) < nowMs - 500);
  }

  private watchForSilence(change: UnitOfWork, { objects, session, nowMs }: Pass, progress: Progress): void {
    const segments = objects.stored.filter(({ media, content }) => media?.role === 'segment' && content);
    const lastDataMs = segments.reduce(
      (latest, row) => Math.max(latest, row.modifiedMs ?? 0),
      progress.lastDataMs ?? 0,
    );
    const silent = nowMs - Math.max(lastDataMs, session.stateSinceMs) >= this.environment.settings.noDataSeconds * 1000;
    if (silent && !progress.silenceTold) change.notify(session, 'no-incoming-data', {});
    Object.assign(progress, { lastDataMs, silenceTold: silent });
  }
}
