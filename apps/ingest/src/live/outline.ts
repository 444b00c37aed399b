// Keeps what the announcement says of a presentation. It changes with the presentation's shape, not with its segments.
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { entryPointsOf, type FetchedFile } from '@bmsc/descriptions';
import { folderOf } from '@bmsc/manifests';
import type { Spool } from '@bmsc/spool';
import type { UnitOfWork, Outline } from '@bmsc/store';
import type { Announced, Pass } from './pass';

/** Every service waits for the whole announcement. What does not fit is sent in band alone. */
const MAX_FRAGMENT_BYTES = 256 << 10;
const MAX_PATTERNS = 100;

const someOf = (patterns: string[]): string[] => [...new Set(patterns)].slice(0, MAX_PATTERNS);

/** Gives the mark of the outline that is stored now. */
export async function storeOutline(change: UnitOfWork, spool: Spool, pass: Pass, storedMark?: string): Promise<string> {
  const { id, config } = pass.session;
  const { firstPlaylistUri } = pass;
  const folders = entryPointsOf(pass.session).map(({ url }) => folderOf(url));
  const elsewhere = pass.urls.filter((url) => !folders.some((folder) => url.startsWith(folder)));
  const bases = [...new Set([...folders, ...elsewhere.map((url) => new URL('/', url).href)])].slice(0, MAX_PATTERNS);
  const patterns = someOf(pass.broadcastPatterns);
  const broadcastPatterns = config.components.length > 0 ? patterns : [...new Set([...patterns, ...bases])];
  const alternatives = [...pass.alternatives.values()]
    .map((ways) => ({ broadcast: someOf(ways.broadcast), unicast: someOf(ways.unicast) }))
    .filter(({ broadcast, unicast }) => broadcast.length > 0 && unicast.length > 0)
    .slice(0, MAX_PATTERNS);
  const components = pass.components.slice(0, MAX_PATTERNS);

  let room = MAX_FRAGMENT_BYTES;
  const fitting: Announced[] = [];
  const wanted = new Map(pass.announced.map((each) => [each.row.location, each]));
  for (const one of wanted.values()) {
    const { content } = one.row;
    // The sender reports a damaged one, when it is next due in band.
    if (!content || content.size > room || (await spool.faultOf(content.hash))) continue;
    room -= content.size;
    fitting.push(one);
  }
  const marks = fitting.map(({ row, mark }) => [row.location, mark ?? row.content?.hash]);
  const isPartial = fitting.length < wanted.size;
  const mark = createHash('sha1')
    .update(JSON.stringify([bases, broadcastPatterns, alternatives, components, marks, isPartial, firstPlaylistUri]))
    .digest('hex');
  if (mark === storedMark) return mark;

  const outline: Outline = {
    firstPlaylistUri,
    bases,
    broadcastPatterns,
    alternatives,
    components,
    fragments: [],
    isPartial,
  };
  for (const { row } of fitting) {
    const { location, contentType, content } = row as FetchedFile;
    outline.fragments.push({ location, contentType, base64: await readFile(spool.pathOf(content.hash), 'base64') });
  }
  await change.presentations.saveOutline(id, outline);
  change.wake('announce');
  return mark;
}
