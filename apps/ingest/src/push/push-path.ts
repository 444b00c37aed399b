// Reads the path of a request below a push URL.
import { Problem, quote } from '@bmsc/model';

const MAX_PATH_BYTES = 1024;

export interface PushPath {
  sessionId: number;
  /** Decoded, without a leading or trailing slash; empty for the push folder itself. */
  name: string;
  /** Whether it ended in a slash. */
  folder: boolean;
}

function decodeSegment(encoded: string): string {
  let segment: string;
  try {
    // Node reads the request line as Latin-1, and a bare % is what curl sends for a name that has one.
    const escaped = encoded.replace(/[\x80-\xff]|%(?![\da-f]{2})/gi, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
    segment = decodeURIComponent(escaped);
  } catch {
    throw new Problem(400, `The name ${quote(encoded)} is not percent-encoded UTF-8.`);
  }
  if (segment === '.' || segment === '..' || /[/\\\p{Cc}\ufffe\uffff]/u.test(segment)) {
    throw new Problem(400, `The name ${quote(segment)} is not allowed: no "..", slashes or control characters.`);
  }
  return segment;
}

export function checkLength(name: string): string {
  if (Buffer.byteLength(name) <= MAX_PATH_BYTES) return name;
  throw new Problem(414, `The path ${quote(name)} is longer than ${MAX_PATH_BYTES} bytes.`);
}

/** `target` is a path or a URL as it came, still encoded; its host and query are ignored. */
export function readPushPath(target: string): PushPath | undefined {
  const [, id, rest = ''] = /^(?:https?:\/\/[^/]*)?\/push\/(\d{1,9})(\/[^?]*)?(?:\?.*)?$/.exec(target) ?? [];
  if (!id) return undefined;
  const name = checkLength(rest.split('/').filter(Boolean).map(decodeSegment).join('/'));
  return { sessionId: Number(id), name, folder: name === '' || rest.endsWith('/') };
}

/** The folders that hold a name, outermost first, without the push folder itself. */
export function parentsOf(name: string): string[] {
  return [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index));
}
