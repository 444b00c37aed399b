// The entries of a Files session's file list (TS 26.348 table 5.4-5).
import type { z } from 'zod';
import { text, wanted } from '../input/fields';
import { quote } from '../problem';
import type { FileEntry, ListedFile } from '../types/listed-file';
import { percentEncoded } from './percent-encoding';

/** With or without its quotes. A weak tag cannot select byte ranges (RFC 9110 13.1.5). */
export const entityTag = (): z.ZodType<string> =>
  text(256)
    .trim()
    .regex(/^("?)[!#-~]*\1$/, wanted('a strong entity tag: printable ASCII with no space or inner quote'));

const URI_PARTS = /^([^:/?#]+:)?(?:\/\/([^/?#]*))?([^#]*)(?:#(.*))?$/s;
const AUTHORITY_PARTS = /^(?:(.*)@)?(\[[\da-f:.]+\](?=(?::\d*)?$))?(.*?)(?::(\d*))?$/is;

/** Percent-encodes what a URI cannot hold (RFC 3986 2), or not in that place (3), and drops an empty port. */
export function toUri(url: string): string {
  const [, scheme = '', authority, path = '', fragment] = URI_PARTS.exec(url) as (string | undefined)[];
  const [, user, literal = '', host, port] = AUTHORITY_PARTS.exec(authority ?? '') as (string | undefined)[];
  const part = (before: string, text: string | undefined, misplaced: string, after = ''): string =>
    text === undefined ? '' : before + percentEncoded(text, misplaced) + after;
  const server = part('', user, '@', '@') + part(literal, host, ':', port ? `:${port}` : '');
  return (
    percentEncoded(scheme) +
    (authority === undefined ? '' : `//${server}`) +
    percentEncoded(path) +
    part('#', fragment, '#')
  );
}

/** An ingest URL as others may see it. Its user, query and fragment may hold the provider's secrets. */
export function withoutQuery(url: string): string {
  return url.replace(/[?#].*/s, '').replace(/^([a-z][a-z\d+.-]*:\/\/)[^/]*@/i, '$1');
}

/** What a file is known by in its list. It may hold a secret; `listedLocations` gives what goes on air. */
export function listedName({ displayUrl, rebasedUrl, url }: FileEntry): string {
  return toUri(displayUrl || (rebasedUrl ?? url).replace(/^(https?:\/\/)[^/?#]*@/i, '$1'));
}

/** The entry's entity tag, quoted as in HTTP. */
export function listedEtag(entry: Pick<FileEntry, 'etag'> | null): string | undefined {
  const bare = entry?.etag?.replaceAll('"', '');
  return bare ? `"${bare}"` : undefined;
}

/** The Content-Location of a pushed file (TS 26.348 A.1.3). `path` is not encoded. */
export function pushedLocation(baseUrl: string, path: string): string {
  const base = toUri(baseUrl);
  return `${base}${base.endsWith('/') ? '' : '/'}${path.split('/').map(encodeURIComponent).join('/')}`;
}

/** As much as a body can hold. Encoding, or a base URL, could otherwise multiply that. */
const MAX_LIST_CHARACTERS = 16 * 2 ** 20;

/** Refuses what only the whole list shows. `fail` names the entry as the caller's user knows it. */
export function checkFileList(entries: FileEntry[], fail: (index: number, reason: string) => Error): void {
  const seen = new Map<string, number>();
  let characters = 0;
  entries.forEach((entry, index) => {
    const name = listedName(entry);
    characters += Math.max(name.length, entry.url.length);
    if (characters > MAX_LIST_CHARACTERS) {
      throw fail(index, `takes the list's URLs past ${MAX_LIST_CHARACTERS} characters in all, percent-encoded`);
    }
    const twin = seen.get(name);
    if (twin !== undefined) throw fail(index, `goes on air as ${quote(name)}, as entry ${twin} does; use repetition`);
    seen.set(name, index);
    const isOffered = entry.byteRange || entry.unicastAvailable;
    if (isOffered && !/^https?:/i.test(name)) {
      throw fail(index, `is offered by unicast, so its display URL must be HTTP, not ${quote(name)}`);
    }
    if (isOffered && !entry.displayUrl && name !== withoutQuery(name)) {
      throw fail(
        index,
        'is offered by unicast, so it needs a display URL: receivers are not told the query of its URL',
      );
    }
    if ((entry.latestFetchSeconds ?? Infinity) < (entry.earliestFetchSeconds ?? 0)) {
      throw fail(index, 'its latest fetch time lies before its earliest');
    }
  });
}

/**
 * How often a file is sent in all, once its entry has been given again. The counter that a provider reads counts
 * down, so neither the original number nor one that it read earlier may start the repetitions afresh.
 */
export function totalRepetitions(
  entry: ListedFile,
  stored?: { repetition: number; roundsSent: number },
  inCarousel = false,
): number {
  const given = entry.repetitions;
  if (!stored) return Math.max(1, given ?? 1);
  if (given === undefined) return stored.repetition;
  // There it does not count down.
  if (inCarousel) return Math.max(1, given);
  const status = entry.seenStatus;
  const left = stored.repetition - stored.roundsSent;
  const unchanged = status
    ? given >= left && given <= (status === 'sent' ? 0 : stored.repetition)
    : given === stored.repetition;
  return unchanged ? stored.repetition : stored.roundsSent + given;
}
