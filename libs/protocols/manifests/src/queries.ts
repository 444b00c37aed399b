// Keeps the queries of ingest URLs, and their users and passwords, out of texts that receivers get.

/** Stands for a query on air: the same for the same query, and no help in guessing it. */
export type MarkOf = (query: string) => string;

const USER = /(?<=\/\/)[^\s/?#"'<>]*@/g;
/** In XML, a playlist or an SDP. */
const QUERY_IN_TEXT = /(?<!<)\?((?:(?!\]\]>|-->)[^\s"'<>])+)/g;

export const queryOf = (url: string): string | undefined => /^[^?#]*\?([^#]*)/.exec(url)?.[1];

/** The same for all spellings. */
const normalized = (query: string): string => new URLSearchParams(query).toString();

/** `url` may be relative. The mark keeps objects apart that differ in nothing but their queries. */
export function maskUrl(url: string, markOf: MarkOf): string {
  const query = queryOf(url);
  const open = url.replace(/[?#].*/s, '').replace(/^((?:[a-z][\w+.-]*:)?\/\/)[^/]*@/i, '$1');
  return query === undefined ? open : `${open}?bmsc=${markOf(normalized(query))}`;
}

/** An origin may copy its token into every URL that it writes, such as a key's. Their other parameters stay. */
export function withoutParametersOf(urls: string[], text: string): string {
  const secret = new Set(
    [...new Set(urls.map(queryOf))].flatMap((query) => (query ? normalized(query).split('&') : [])),
  );
  return text.replace(USER, '').replace(QUERY_IN_TEXT, (_, query: string) => {
    const separator = query.includes('&amp;') ? '&amp;' : '&';
    const kept = query.split(separator).filter((parameter) => !secret.has(normalized(parameter)));
    return kept.length > 0 ? `?${kept.join(separator)}` : '';
  });
}
