// Keeps apart the files whose URLs lead to one path, and those of one URL from different senders.
import { createHash } from 'node:crypto';
import { extname } from 'node:path';
import { LRUCache } from 'lru-cache';
import { pathSegments } from './file-path';

/** Beyond this, the path that was written longest ago is forgotten. */
const MAX_PATHS = 100_000;
const MARK_DIGITS = 12;

const digest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, MARK_DIGITS);

export interface Origin {
  /** A session or a service. Only its own later file replaces one. */
  sender: string;
  /** Of the content. Senders of the same bytes share a file. */
  digest?: string;
}

export class FileNames {
  /** The digests of what has each path, by the path's digest. */
  private readonly owners = new LRUCache<string, { url: string; sender: string; content?: string }>({
    maxSize: MAX_PATHS,
    sizeCalculation: () => 1,
  });

  /** The first gets the plain path. Another gets a mark of its own before the extension, the same each time. */
  choose(contentLocation: string, origin: Origin): { segments: string[]; isRenamed: boolean } {
    const segments = pathSegments(contentLocation);
    const [url, sender] = [contentLocation.split('#')[0], origin.sender].map(digest);
    const content = origin.digest && digest(origin.digest);
    const name = segments[segments.length - 1];
    const extension = extname(name);
    const marked = (mark: string): string[] =>
      segments.with(-1, `${name.slice(0, name.length - extension.length)}~${mark}${extension}`);
    const claims = (wanted: string[]): boolean => {
      const path = digest(wanted.join('/'));
      const owner = this.owners.get(path) ?? { url, sender };
      if (owner.url !== url) return false;
      if (owner.sender === sender) this.owners.set(path, { url, sender, content });
      return owner.sender === sender || (content !== undefined && owner.content === content);
    };
    if (claims(segments)) return { segments, isRenamed: false };
    return { segments: claims(marked(url)) ? marked(url) : marked(digest(url + sender)), isRenamed: true };
  }
}
