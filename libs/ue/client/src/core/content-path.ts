// Where a resource of a service is found on the client's HTTP interface.
import { wellFormed } from '@bmsc/xml';

const ROOT = '/content/';

/** Ends with the resource's own URL, so that relative references between resources keep working. */
export function contentPath(serviceId: string, uri: string): string {
  const base = `${ROOT}${escaped(serviceId)}/`;
  const path = normalized(base + uri.replaceAll('#', '%23'));
  // Dot segments must not lead into another service.
  return path.startsWith(base) ? path : base + escaped(uri);
}

/** The service of a request's target, and the target as `contentPath` spells it. */
export function readContentPath(target: string): { serviceId: string; path: string } | undefined {
  try {
    const [, service, uri] = /^\/content\/([^/]+)\/(.*)$/s.exec(normalized(target)) ?? [];
    if (service === undefined) return undefined;
    const serviceId = decodeURIComponent(service);
    return { serviceId, path: contentPath(serviceId, uri) };
  } catch {
    return undefined;
  }
}

function normalized(path: string): string {
  const { pathname, search } = new URL(path, 'http://client');
  return pathname + search;
}

function escaped(text: string): string {
  return encodeURIComponent(wellFormed(text));
}
