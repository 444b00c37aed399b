// Maps a Content-Location to a path below the output folder.

/** The name of a file whose URL ends in a slash. */
const INDEX_NAME = 'index';
/** RFC 3986 appendix B. The URL class would resolve `..` silently, and needs a base for a relative reference. */
const URI_PATH = /^(?:[a-z][a-z0-9+.-]*:)?(?:\/\/[^/?#]*)?([^?#]*)/i;

/** Escapes that do not spell UTF-8, and a lone percent sign, stay as they are. */
export function percentDecoded(path: string): string {
  return path.replace(/(?:%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/** The folders and the file name of the location's path. Throws for a path that could leave the folder. */
export function pathSegments(contentLocation: string): string[] {
  const path = percentDecoded(URI_PATH.exec(contentLocation)?.[1] ?? '');
  if (/\p{Cc}/u.test(path)) throw new Error('its path holds a control character');
  const segments = path.split(/[/\\]/);
  if (segments.includes('..')) throw new Error('its path holds "..", which could lead out of the output folder');
  const names = (segment: string): boolean => segment !== '' && segment !== '.';
  if (!names(segments[segments.length - 1])) segments.push(INDEX_NAME);
  return segments.filter(names);
}
