// The latest version of each manifest of a presentation, and what they tell of a URL.
import type { Manifest } from '@bmsc/manifests';
import { LRUCache } from 'lru-cache';
import { keyOf, keysOf } from './recent';

const MAX_MANIFESTS = 256;
/** For this long, a version that ends earlier is a straggler from the other way of delivery. Later it is a restart. */
const STRAGGLER_MS = 10_000;
const BY_NUMBER = new Intl.Collator('en', { numeric: true });

export interface Entry {
  url: string;
  manifest: Manifest;
  atMs: number;
  /** The keys of its initialization segments and playlists, and of the segments of a playlist in their order. */
  standing: Set<string>;
  listed: string[];
}

export const isFinished = (manifest: Manifest): boolean =>
  manifest.kind === 'mpd' ? manifest.availabilityStartMs === undefined : manifest.kind === 'master' || manifest.ended;

/** How far it lists segments. It is Infinity for one that needs no updates to go on. */
export function reachOf(manifest: Manifest): number {
  if (isFinished(manifest) || manifest.kind === 'master') return Infinity;
  if (manifest.kind === 'media') return manifest.mediaSequence + manifest.segments.length;
  return manifest.representations.reduce((sum, { endMs }) => Math.max(sum, endMs), 0);
}

export function segmentMsOf(manifest: Manifest): number {
  if (manifest.kind !== 'mpd') return manifest.kind === 'media' ? manifest.targetDurationMs : 0;
  return Math.max(...manifest.representations.map(({ longestMs, singleFile }) => (singleFile ? 0 : longestMs)));
}

export const startOf = (manifest: Manifest | undefined): number | undefined =>
  manifest?.kind === 'mpd' ? manifest.availabilityStartMs : undefined;

function standingOf(manifest: Manifest): string[] {
  if (manifest.kind === 'master') return manifest.playlistUrls;
  if (manifest.kind === 'media') return manifest.segments.flatMap(({ map }) => map?.url ?? []);
  return manifest.representations.flatMap(({ initUrl }) => initUrl ?? []);
}

/** Of two segments of a representation. Names that differ in more than their numbers have no known order. */
function follows(later: string, earlier: string): boolean {
  const [a, b] = [later, earlier].map((url) => keyOf(url).split('?')[0]);
  return a.replace(/\d+/g, '0') === b.replace(/\d+/g, '0') && BY_NUMBER.compare(a, b) > 0;
}

export class Catalogue {
  private readonly entries = new LRUCache<string, Entry>({ max: MAX_MANIFESTS });

  /** The one that was updated last comes last. */
  get all(): Entry[] {
    return [...this.entries.values()].reverse();
  }

  get segmentMs(): number {
    return Math.max(0, ...this.all.map(({ manifest }) => segmentMsOf(manifest)));
  }

  find(url: string): Entry | undefined {
    return keysOf(url)
      .map((key) => this.entries.peek(key))
      .find(Boolean);
  }

  put(url: string, manifest: Manifest, nowMs: number): void {
    const known = this.find(url);
    if (known && nowMs - known.atMs < STRAGGLER_MS) {
      const isAnother = (startOf(manifest) ?? 0) > (startOf(known.manifest) ?? known.atMs);
      if (!isAnother && reachOf(manifest) < reachOf(known.manifest)) return;
    }
    const standing = new Set([...new Set(standingOf(manifest))].flatMap(keysOf));
    const listed = manifest.kind === 'media' ? manifest.segments.map((segment) => keyOf(segment.url)) : [];
    if (known) this.entries.delete(keyOf(known.url));
    this.entries.set(keyOf(url), { url, manifest, atMs: nowMs, standing, listed });
  }

  isStanding(url: string): boolean {
    const key = keyOf(url);
    return this.all.some(({ standing }) => standing.has(key));
  }

  /** `passed` means that a later segment of its track is among `held`, so its own turn on air is over. */
  placeOf(url: string, held: string[]): 'coming' | 'passed' | 'unknown' {
    if (this.isStanding(url)) return 'coming';
    for (const { manifest, listed } of this.all) {
      const at = listed.indexOf(keyOf(url));
      if (at >= 0) return listed.slice(at + 1).some((later) => held.includes(later)) ? 'passed' : 'coming';
      const tracks = manifest.kind === 'mpd' ? manifest.representations.filter((one) => one.has(url)) : [];
      const track = tracks.at(-1);
      if (!track) continue;
      const [last] = isFinished(manifest) ? track.segments(track.endMs - 1) : [];
      if (last && tracks.length === 1 && follows(url, last.url)) return 'unknown';
      return held.some((other) => follows(other, url) && track.has(other)) ? 'passed' : 'coming';
    }
    return 'unknown';
  }
}
