// Rewrites the URLs by which an MPD names its segments and its updates. All else stays as its author wrote it.
import { escapeXml, readXml } from '@bmsc/xml';
import { queryOf } from '../queries';
import { ATTRIBUTE, MARKUP, URL_ATTRIBUTES } from './markup';

const URL_ELEMENTS = ['BaseURL', 'Location'];
/** Without one of these a reference has nothing to hide, even behind an entity. */
const SUSPECT = /[?#@]/;

export function maskMpd(mpd: string, mask: (reference: string) => string): string {
  const maskAttribute = (element: string, attribute: string, name: string, quoted: string): string => {
    if (!URL_ATTRIBUTES.includes(name) || !SUSPECT.test(quoted)) return attribute;
    const reference = readXml(`<a url=${quoted}/>`).attributes.get('url') ?? '';
    const kept = element === 'SegmentTemplate' ? identifiersIn(queryOf(reference) ?? '') : [];
    return `${name}="${escapeXml([mask(reference), ...kept].join('-'))}"`;
  };
  let written = '';
  let from = 0;
  for (const { 0: tag, 1: closes, 2: element, index } of mpd.matchAll(MARKUP)) {
    if (!element) continue;
    const between = mpd.slice(from, index);
    from = index + tag.length;
    const isUrl = closes && URL_ELEMENTS.includes(element) && SUSPECT.test(between);
    written += isUrl ? escapeXml(mask(readXml(`<a>${between}</a>`).text.trim())) : between;
    written += tag.replace(ATTRIBUTE, (all, name: string, quoted: string) => maskAttribute(element, all, name, quoted));
  }
  return written + mpd.slice(from);
}

/** Those of a template, such as $Number$. They may be all that tells its segments apart. */
function identifiersIn(query: string): string[] {
  return query.match(/\$[^$]*\$/g)?.filter((identifier) => identifier !== '$$') ?? [];
}
