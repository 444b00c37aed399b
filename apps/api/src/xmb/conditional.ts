// Conditional updates of services and sessions (RFC 9110 13.1.1). The entity tag is the count of the provider's updates.
import { Problem } from '@bmsc/model';
import type { Response } from 'express';

export const IF_MATCH = { 'If-Match': 'The ETag that was read. If the resource has changed since, the answer is 412.' };

export function checkIfMatch(header: string | undefined, version: number): void {
  const tags = header?.split(',').map((tag) => tag.trim().replace(/^(W\/)?"|"$/g, ''));
  if (!tags || tags.includes('*') || tags.includes(String(version))) return;
  throw new Problem(412, `The resource has changed since you read it: its ETag is now "${version}". Read it again.`);
}

/** The ETag guards updates only. States and file statuses change under it, so no answer is ever a 304. */
export function tagged<Resource extends { version: number }>(response: Response, resource: Resource): Resource {
  delete response.req.headers['if-none-match'];
  response.set({ ETag: `"${resource.version}"`, 'Cache-Control': 'no-store' });
  return resource;
}
