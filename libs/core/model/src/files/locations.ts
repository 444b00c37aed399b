// The Content-Locations of listed files. The query of an ingest URL goes on air only in a provider's display URL.
import type { FileEntry } from '../types/listed-file';
import { listedName, withoutQuery } from './file-list';

/** A listed file that has been stored. */
export interface Placed {
  name: string;
  location: string;
}

export interface Taken {
  /** The session's files before this update. */
  own: Placed[];
  /** Those of the service's other sessions. */
  others: Placed[];
  /** The locations of the service's objects that can still be repaired. */
  aired: string[];
}

/** Where the provider has said that receivers find it. */
const isFixed = (entry: FileEntry): boolean => Boolean(entry.displayUrl || entry.byteRange || entry.unicastAvailable);

/** Before the extension, from which receivers may tell the type. */
function withSuffix(location: string, suffix: string): string {
  const withPath = /^[^/]*\/\/[^/]*$/.test(location) ? `${location}/` : location;
  return withPath.replace(/(?<=[^/])\.[^./]*$|$/, (extension) => `~${suffix}${extension}`);
}

/**
 * One for each entry. A file keeps its location, unless the provider gives that to another. `drawSuffix` must be
 * random: a hash of the query would let a receiver test its guesses.
 */
export function listedLocations(
  entries: FileEntry[],
  { own, others, aired }: Taken,
  drawSuffix: () => string,
): string[] {
  const names = entries.map(listedName);
  const fixed = new Set(names.filter((_, index) => isFixed(entries[index])));
  const ownLocations = new Set(own.map(({ location }) => location));
  const stored = [...others.filter(({ location }) => !ownLocations.has(location)), ...own];
  const earlier = new Map(stored.map(({ name, location }) => [name, location]));
  const held = new Set([...fixed, ...stored.map(({ location }) => location)]);
  const repairable = new Set(aired);
  // A URL with nothing to hide has the first right to itself.
  const plain = new Set(names.filter((name) => name === withoutQuery(name)));
  return entries.map((entry, index) => {
    const name = names[index];
    if (isFixed(entry)) return name;
    const kept = earlier.get(name);
    if (kept && kept === withoutQuery(kept) && !fixed.has(kept)) return kept;
    const open = withoutQuery(name);
    const isFree = !held.has(open) && (open === name || !(plain.has(open) || repairable.has(open)));
    const location = isFree ? open : withSuffix(open, drawSuffix());
    held.add(location);
    return location;
  });
}

/** What a file's entry gains when the distribution base `to` takes the place of the ingest base `from` in its URL. */
export function rebased(url: string, from: string, to: string): Pick<FileEntry, 'displayUrl' | 'rebasedUrl'> {
  const open = to + withoutQuery(url).slice(withoutQuery(from).length);
  const query = /[?#].*/s.exec(url)?.[0];
  return query ? { rebasedUrl: open + query } : { displayUrl: open };
}
