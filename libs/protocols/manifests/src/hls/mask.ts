// Rewrites the URIs of the playlists and segments that a playlist names.
import { attributeOf, readLines, withAttribute } from './lines';

export function maskPlaylist(playlist: string, mask: (reference: string) => string): string {
  const lines = readLines(playlist).map(({ tag, text }) => {
    if (!tag) return mask(text);
    const uri = tag === 'EXT-X-MEDIA' || tag === 'EXT-X-MAP' ? attributeOf(text, 'URI') : undefined;
    const masked = uri && mask(uri);
    return masked === uri ? text : withAttribute(text, 'URI', `"${masked}"`);
  });
  return `${lines.join('\n')}\n`;
}
