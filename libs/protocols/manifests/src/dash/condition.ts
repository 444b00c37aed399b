// Makes an MPD fit for broadcast by editing its text, so that all else stays as its author wrote it.
import { readXml } from '@bmsc/xml';
import { MARKUP, ATTRIBUTE, cut } from './markup';
import type { Mpd } from './mpd';
import { dateMs } from './values';

/**
 * The text for UTF-8, without the elements that send a player elsewhere for updates, and without the representations
 * that `keep` refuses.
 */
export function conditionMpd({ text, representations }: Mpd, keep: (id: string) => boolean = () => true): string {
  let mpd = text.trimStart().replace(/^(<\?xml[^>]*?encoding\s*=\s*["'])(?!utf-8)[^"']*/i, '$1UTF-8');
  for (const name of ['Location', 'PatchLocation']) if (mpd.includes(name)) mpd = cut(mpd, name, () => true);
  if (representations.every(({ id }) => keep(id))) return mpd;
  mpd = cut(mpd, 'Representation', (tag) => !keep(readXml(tag).attributes.get('id') ?? ''));
  return cut(mpd, 'AdaptationSet', (_, set) => ![...set.matchAll(MARKUP)].some((tag) => tag[2] === 'Representation'));
}

/** The text of a live MPD whose segments become available `delayMs` later. */
export function delayMpd(text: string, delayMs: number): string {
  const root = readXml(text);
  const later = (attribute: string, name: string): string =>
    /^availability(Start|End)Time$/.test(name)
      ? `${name}="${new Date((dateMs(root, name) ?? 0) + delayMs).toISOString()}"`
      : attribute;
  return text.replace(MARKUP, (tag, _, name?: string) => (name === 'MPD' ? tag.replace(ATTRIBUTE, later) : tag));
}
