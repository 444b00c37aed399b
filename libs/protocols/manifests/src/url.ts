// The URLs in manifests.
import { ManifestError, quote, unsupported } from './error';

const MAX_URL_LENGTH = 4096;

export function resolveUrl(reference: string, base: string): string {
  if (!URL.canParse(reference, base)) throw new ManifestError(`${quote(reference)} is not a URL`);
  const url = new URL(reference, base);
  if (!/^https?:$/.test(url.protocol) && url.protocol !== new URL(base).protocol) {
    throw unsupported(`the URL scheme ${quote(url.protocol)}`);
  }
  url.hash = '';
  if (url.href.length > MAX_URL_LENGTH) throw unsupported(`a URL of more than ${MAX_URL_LENGTH} characters`);
  return url.href;
}

/** What relative references start from. It ends in a slash. */
export const folderOf = (url: string): string => new URL('.', url).href;

/** Without its query, and with no escape that it does not need: the same for all spellings of one file's URL. */
export function plainUrl(url: string): string {
  const plain = new URL(url);
  plain.search = plain.hash = '';
  plain.pathname = plain.pathname.replace(/%[\da-f]{2}/gi, (escape) => {
    const character = String.fromCharCode(parseInt(escape.slice(1), 16));
    return /[\w.~!$&'()*+,;=:@[\]-]/.test(character) ? character : escape.toUpperCase();
  });
  return plain.href;
}
