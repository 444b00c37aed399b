// What a service's USD says of the ways by which a URL can be had (TS 26.347 E.2.2).
import type { ReceivedService } from '@bmsc/announcement';
import { broadcastPatternsOf, urlsOf } from '../core/places';

/** The URL itself, and then those that have the same content. */
export function aliasesOf(service: ReceivedService | undefined, url: string): string[] {
  const identical = service?.appServices.flatMap(({ identicalContent }) => identicalContent) ?? [];
  const groups = identical.map((group) => group.map((pattern) => urlsOf(service, pattern)[0]));
  const others = groups.flatMap((group) => {
    const own = group.find((pattern) => url.startsWith(pattern));
    return own ? group.map((pattern) => pattern + url.slice(own.length)) : [];
  });
  return [...new Set([url, ...others])].filter((alias) => URL.canParse(alias));
}

/** Only what the service announces for unicast, so that the client is no proxy for anything else. */
export function unicastUrlsOf(service: ReceivedService | undefined, url: string): string[] {
  const aliases = aliasesOf(service, url);
  // The patterns belong to a delivery method. Without one, there is only the identical content.
  if (!service?.sessions.length) return aliases.slice(1);
  const patterns = service.sessions.flatMap(({ unicastPatterns }) => unicastPatterns);
  return aliases.filter((alias) => patterns.some((pattern) => new URL(alias).href.startsWith(pattern)));
}

/** A service that names no patterns broadcasts everything. */
export function isBroadcast(service: ReceivedService | undefined, url: string): boolean {
  const patterns = broadcastPatternsOf(service);
  if (patterns.length === 0) return true;
  return aliasesOf(service, url).some((alias) => patterns.some((pattern) => alias.startsWith(pattern)));
}
