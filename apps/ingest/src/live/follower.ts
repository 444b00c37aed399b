// Looks after an Application session's presentation. Each pass derives from the manifests what must be fetched,
// sent, announced and removed; the row of the kind `presentation` says when the next is due.
import { randomUUID } from 'node:crypto';
import { folderOf, ManifestError, plainUrl } from '@bmsc/media';
import {
  countDropped,
  Environment,
  ObjectRow,
  hasType,
  isOffAir,
  isOverdue,
  leaveToUnicast,
  PresentationRow,
  pushedMediaLocation,
  segmentRetentionOf,
  sourceFetched,
  Spool,
  type Change,
  type Claim,
  type MediaSession,
} from '@bmsc/platform';
import { Injectable } from '@nestjs/common';
import { followEntryPoints, type Tracks } from './follow-entry-points';
import { Manifests } from './manifests';
import { storeOutline } from './outline';
import { Pass } from './pass';
import { fetchProblem, tellProblems, type KnownProblems } from './problems';
import { Stock } from './stock';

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

@Injectable()
export class Follower {
  constructor(
    private readonly spool: Spool,
    private readonly manifests: Manifests,
    private readonly environment: Environment,
  ) {}

  follow(claim: Claim): Promise<void> {
    return claim.finish(async (change, session) =>
      hasType(session, 'Application') ? { workDueMs: await this.pass(change, session) } : {},
    );
  }

  private async pass(change: Change, session: MediaSession): Promise<number> {
    const { db } = change;
    const where = { sessionId: session.id };
    const stored = await db.findOneOrFail(PresentationRow, { where, select: { sessionId: true, progress: true } });
    const progress: Progress = stored.progress;
    if (isOffAir(session, change.nowMs)) await leaveToUnicast(change, session.id);
    const stock = new Stock(
      change,
      this.spool,
      session,
      await db.find(ObjectRow, { where, order: { position: 'ASC' } }),
    );
    const pass = new Pass(session, stock, Date.now(), this.manifests, (progress.maskKey ??= randomUUID()));
    const complete = await followEntryPoints(pass, progress).catch((error: unknown) => {
      if (!(error instanceof ManifestError)) throw error;
      pass.problems.push({ field: ENTRY_POINT, reason: `The manifest cannot be used: ${error.message}.` });
      return false;
    });
    const { components } = session.config;
    await stock.release((location) => components.length === 0 || pass.airs.some((airs) => airs(location)));
    if (complete && pass.sound) {
      await stock.dropUnused();
      progress.outlineMark = await storeOutline(change, this.spool, pass, progress.outlineMark);
      await sourceFetched(change, session);
    }
    if (stock.pushes) this.watchPlaces(pass);
    await this.watchFetches(pass);
    if (pass.active && (pass.open || !complete)) this.watchForSilence(change, pass, progress);
    stock.expire(pass.nowMs - segmentRetentionOf(pass.session, this.environment.settings) * 1000);
    await stock.write();
    await countDropped(change, session.id, pass.dropped);
    const problems = tellProblems(change, session, (progress.problems ??= {}), pass.problems);
    await db.update(PresentationRow, where, { progress, problems });

    if (pass.active || isOverdue(session, pass.nowMs)) return Math.min(pass.dueMs, pass.nowMs + EVERY_MS.active);
    const startMs =
      session.state === 'Session Announced' ? Math.max(session.startMs, pass.nowMs + EVERY_MS.starting) : Infinity;
    return Math.min(startMs, pass.nowMs + (pass.problems.length > 0 ? EVERY_MS.active : EVERY_MS.waiting));
  }

  /** Pushed objects go on air below one folder, so a manifest that names another leaves players with nothing. */
  private watchPlaces({ session, stock, urls, problems }: Pass): void {
    const base = pushedMediaLocation(session.config, this.environment.pushUrl(session.id), '');
    const stray = urls.find((url) => !plainUrl(url).startsWith(base) && !stock.object(url));
    if (!stray) return;
    problems.push({
      field: ENTRY_POINT,
      key: 'elsewhere',
      reason: `The manifest names objects in ${folderOf(stray)}, and what is pushed goes on air below ${base}. Use relative URLs, or move the entry point.`,
    });
  }

  /** A segment that is not there may mean that the manifest has changed. */
  private async watchFetches({ stock, problems, active, nowMs }: Pass): Promise<void> {
    const failing = stock.rows.filter(
      ({ kind, failures, workDueMs }) => kind === 'media' && failures > 0 && workDueMs !== null,
    );
    const lasting = failing.find(({ failures }) => failures > FAILURES_TOLERATED);
    if (!active || failing.length === 0) return;
    if (lasting) problems.push({ ...fetchProblem(ENTRY_POINT, lasting), key: `segments ${lasting.media?.fault}` });
    const stale = ({ kind, media, failures }: ObjectRow): boolean =>
      kind === 'source' && media?.track === 'dash' && failures === 0 && (media.checkedMs ?? 0) < nowMs - 500;
    for (const row of stock.rows.filter(stale)) await stock.fetchAgain(row);
  }

  private watchForSilence(change: Change, { stock, session, nowMs }: Pass, progress: Progress): void {
    const segments = stock.rows.filter(({ media, content }) => media?.role === 'segment' && content);
    const lastDataMs = segments.reduce(
      (latest, row) => Math.max(latest, row.modifiedMs ?? 0),
      progress.lastDataMs ?? 0,
    );
    const silent = nowMs - Math.max(lastDataMs, session.stateSinceMs) >= this.environment.settings.noDataSeconds * 1000;
    if (silent && !progress.silenceTold) change.notify(session, 'no-incoming-data', {});
    Object.assign(progress, { lastDataMs, silenceTold: silent });
  }
}
