// Keeps apart the files whose URLs lead to one path, such as those that differ only in their host or query.
import { createHash } from 'node:crypto';
import { extname } from 'node:path';
import { LRUCache } from 'lru-cache';
import { pathSegments } from './file-path';

/** Beyond this, the path that was written longest ago is forgotten. */
const MAX_PATHS = 100_000;
const MARK_DIGITS = 12;

const digest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, MARK_DIGITS);

export class FileNames {
  /** The digest of the URL that has each path, by the path's digest. */
  private readonly owners = new LRUCache<string, string>({ maxSize: MAX_PATHS, sizeCalculation: () => 1 });

  /** The first URL gets the plain path. Another gets a mark of its own before the extension, the same each time. */
  segmentsOf(contentLocation: string): string[] {
    const segments = pathSegments(contentLocation);
    const [path, url] = [segments.join('/'), contentLocation.split('#')[0]].map(digest);
    const owner = this.owners.get(path) ?? url;
    this.owners.set(path, owner);
    if (owner === url) return segments;
    const name = segments[segments.length - 1];
    const extension = extname(name);
    return segments.with(-1, `${name.slice(0, name.length - extension.length)}~${url}${extension}`);
  }
}
