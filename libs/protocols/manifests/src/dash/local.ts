// Rewrites an MPD for the server of an MBMS client (TS 26.347 7.4.2). All else stays as its author wrote it.
import { readXml, writeElement, element } from '@bmsc/xml';
import { ATTRIBUTE, cut, MARKUP, URL_ATTRIBUTES } from './markup';
import { durationMs } from './values';

const MAX_UPDATE_PERIOD_SECONDS = 2;

export interface LocalServer {
  /** An absolute URL is appended to this. */
  root: string;
  timeUrl: string;
  /** How long the server keeps a segment. */
  timeShiftSeconds: number;
}

/** `text` is that of an MPD that has been read, from `url`. */
export function localMpd(text: string, url: string, server: LocalServer): string {
  const root = readXml(text);
  const isLive = root.attributes.get('type')?.trim().toLowerCase() === 'dynamic';
  const located = withLocalUrls(
    cut(text, 'UTCTiming', () => true),
    url,
    server.root,
  );
  if (!isLive) return located;
  const limits = new Map([['timeShiftBufferDepth', server.timeShiftSeconds]]);
  if (root.attributes.has('minimumUpdatePeriod')) limits.set('minimumUpdatePeriod', MAX_UPDATE_PERIOD_SECONDS);
  return located.replace(MARKUP, (tag, closes: string, name: string) => {
    if (name !== 'MPD') return tag;
    if (closes) return timingOf(tag, server.timeUrl) + tag;
    return [...limits].reduce((start, [attribute, seconds]) => {
      if ((durationMs(root, attribute) ?? Infinity) <= seconds * 1000) return start;
      const bare = start.replace(ATTRIBUTE, (found, own: string) => (own === attribute ? '' : found));
      return `${bare.slice(0, -1)} ${attribute}="PT${seconds}S">`;
    }, tag);
  });
}

/** With the namespace prefix of the MPD's end tag. */
function timingOf(endTag: string, value: string): string {
  const name = `${endTag.slice(2, endTag.lastIndexOf('MPD'))}UTCTiming`;
  return writeElement(element(name, { schemeIdUri: 'urn:mpeg:dash:utc:http-xsdate:2014', value }));
}

/** Relative references work as they are. The others get their scheme and host, and then the root. */
function withLocalUrls(text: string, url: string, root: string): string {
  const { protocol, host } = new URL(url);
  /** For each open element: the scheme and host of its base URL, and whether a BaseURL of its own has set them. */
  const levels = [{ site: `${protocol}//${host}`, isSet: false }];
  const local = (reference: string): string => {
    const { site } = levels[levels.length - 1];
    if (/^https?:/i.test(reference)) return root + reference;
    if (!reference.startsWith('/')) return reference;
    return root + (reference.startsWith('//') ? site.split('//')[0] : site) + reference;
  };
  const withLocalUrl = (attribute: string, name: string, quoted: string): string =>
    URL_ATTRIBUTES.includes(name) ? `${name}=${quoted[0]}${local(quoted.slice(1).trimStart())}` : attribute;
  let written = '';
  let from = 0;
  for (const { 0: tag, 1: closes, 2: name, 3: attributes, index } of text.matchAll(MARKUP)) {
    if (!name) continue;
    const between = text.slice(from, index);
    from = index + tag.length;
    if (!closes) {
      written += between + tag.replace(ATTRIBUTE, withLocalUrl);
      if (!attributes.endsWith('/')) levels.push({ site: levels[levels.length - 1].site, isSet: false });
      continue;
    }
    // The XML reader lets some malformed markup pass, in which an end tag may seem to have no start.
    if (levels.length > 1) levels.pop();
    if (name !== 'BaseURL') {
      written += between + tag;
      continue;
    }
    const [, opening, reference] = /^\s*((?:<!\[CDATA\[)?)\s*(.*)$/s.exec(between)!;
    const located = local(reference);
    written += opening + located + tag;
    const parent = levels[levels.length - 1];
    const site = located === reference ? undefined : /^[^/]*\/\/[^/?\s\]]*/.exec(located.slice(root.length))?.[0];
    if (!parent.isSet) Object.assign(parent, { site: site ?? parent.site, isSet: true });
  }
  return written + text.slice(from);
}
