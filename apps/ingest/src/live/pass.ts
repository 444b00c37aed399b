// One pass of the manifest tracker over a presentation: what it starts from, and what it finds.
import type { MabrComponent } from '@bmsc/announcement';
import type { EntryPoint, MediaSession } from '@bmsc/descriptions';
import { ManifestError, maskUrl, type Manifest } from '@bmsc/manifests';
import type { DeliveryObject } from '@bmsc/model';
import { isOverdue, type SessionRow, type SourceRow } from '@bmsc/store';
import { marksBy, type Manifests } from './manifests';
import type { PresentationObjects } from './presentation-objects';
import type { PresentationSources } from './presentation-sources';
import { fetchProblem, type Problem } from './problems';

/** A pull starts with the segments that ended within this time of the newest. */
export const EDGE_MS = 4000;
/** A segment is asked for during this time, or two of its own durations. After an outage, older ones are skipped. */
export const CATCH_UP_MS = 10_000;
/** Of one representation or playlist. */
export const MAX_SEGMENTS_A_PASS = 100;
/** How long a source may push without the manifest: while it pushes others, and while it pushes none at all. */
const PATIENCE_MS = { misnamed: 3000, absent: 30_000 };

export interface Source<Kind extends Manifest = Manifest> {
  location: string;
  row: SourceRow;
  /** With the URLs that receivers see. */
  manifest: Kind;
  /** The same, with its own queries, and its URLs resolved against the end of the origin's redirects. */
  atOrigin: Kind;
}

/** A fragment for the announcement, which is renewed only when its `mark` changes. */
export interface Announced {
  row: DeliveryObject;
  mark?: string;
}

/** The start of an active session lies ahead only when the clock has been set back. */
export function hasStartedBy({ state, startMs }: SessionRow, timeMs: number): boolean {
  return timeMs >= startMs || (state === 'Session Active' && startMs > Date.now() + 1000);
}

export class Pass {
  readonly problems: Problem[] = [];
  readonly announced: Announced[] = [];
  readonly broadcastPatterns: string[] = [];
  /** Those that go on air. */
  readonly components: MabrComponent[] = [];
  /** By adaptation set. */
  readonly alternatives = new Map<string, { broadcast: string[]; unicast: string[] }>();
  /** Some URLs of each track. */
  readonly urls: string[] = [];
  /** Tests for the pushed segments that go on air. */
  readonly airs: ((location: string) => boolean)[] = [];
  firstPlaylistUri?: string;
  dropped = 0;
  dueMs = Infinity;
  /** Whether some manifest has more to come. */
  open = false;
  /** False while a pushed manifest is broken: what was made from its last version then stays. */
  sound = true;

  constructor(
    readonly session: MediaSession,
    readonly objects: PresentationObjects,
    readonly sources: PresentationSources,
    readonly nowMs: number,
    private readonly manifests: Manifests,
    private readonly maskKey: string,
  ) {}

  get active(): boolean {
    return this.session.state === 'Session Active';
  }

  get unicast(): boolean {
    return this.session.config.unicastDelivery;
  }

  /** What receivers see in place of a URL in a pulled manifest. */
  mask(url: string): string {
    return maskUrl(url, marksBy(this.maskKey));
  }

  /** Whether segments are to be fetched by this source. One that was read before the start may be long out of date. */
  pullsBy({ row }: Source): boolean {
    return this.active && !this.objects.pushes && hasStartedBy(this.session, row.facts.checkedMs ?? 0);
  }

  /** The pushed manifest, or else the one at `url`. */
  async source(entry: EntryPoint, location: string, url: string | undefined): Promise<Source | undefined> {
    const { sources } = this;
    const row =
      (await sources.pushed(location)) ?? (url ? await sources.pulled(location, url, entry.format) : undefined);
    if (row?.kind === 'pushed') return this.readPushed(entry, location, row);
    const isNeeded = !this.objects.pushes && (this.active || isOverdue(this.session, this.nowMs));
    if (row?.reason && (row.facts.fault === 'unsupported' || isNeeded)) {
      this.problems.push(fetchProblem(entry.field, row, row.facts.fault));
    } else if (this.objects.pushes && !row?.content) this.awaitPush(entry, location);
    return row?.content ? this.read(entry, location, row) : undefined;
  }

  private async readPushed(entry: EntryPoint, location: string, row: SourceRow): Promise<Source | undefined> {
    try {
      const source = await this.read(entry, location, row);
      await this.sources.markRead(row);
      return source;
    } catch (error) {
      if (!(error instanceof ManifestError)) throw error;
      this.sound = false;
      this.problems.push({
        field: entry.field,
        reason: `The pushed ${row.name} cannot be used: ${error.message}.`,
      });
      return undefined;
    }
  }

  private async read({ format, originUrl }: EntryPoint, location: string, row: SourceRow): Promise<Source | undefined> {
    if (!row.content) return undefined;
    const finalUrl = row.facts.finalUrl ?? location;
    const atOrigin = await this.manifests.read(format, row.content, finalUrl);
    // A pushed manifest is written for receivers, and nothing is fetched by it.
    const mask = row.kind === 'pushed' ? undefined : { key: this.maskKey, urls: [originUrl, row.url, finalUrl] };
    const manifest = await this.manifests.read(format, row.content, location, mask);
    return { location, row, manifest, atOrigin };
  }

  private awaitPush({ field, url }: EntryPoint, location: string): void {
    if (![...this.objects.stored, ...this.sources.stored].some(({ kind }) => kind === 'pushed')) return;
    const others = this.sources.stored.filter(({ kind, facts }) => kind === 'pushed' && !facts.isRead).slice(0, 3);
    const misnamed = location === url && others.length > 0;
    const hint = misnamed ? ` What was pushed is ${others.map((row) => row.location).join(', ')}.` : '';
    this.problems.push({
      field,
      key: `absent ${location}`,
      reason: `${location} has not been pushed${location === url ? ', and cannot be fetched' : ''}.${hint}`,
      patienceMs: misnamed ? PATIENCE_MS.misnamed : PATIENCE_MS.absent,
    });
  }
}
