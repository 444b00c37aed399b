// What the routes of the Nmbstf API have in common: their URLs, and how they are described.
import type { RouteDescription } from '@bmsc/http';
import { jsonPatchSchema, NMBSTF_ROOT, Problem, problemDetailsSchema } from '@bmsc/model';
import type { Request } from 'express';

export const DIST_SESSIONS = `${NMBSTF_ROOT}/dist-sessions`;

export const REFUSES: Partial<RouteDescription> = { problem: problemDetailsSchema };
export const PATCHES = { ...REFUSES, body: jsonPatchSchema, bodyType: 'application/json-patch+json' };

/** The API has two ports, so a URL is built on the one that the caller used. */
export function collectionUrl(request: Request): string {
  const origin = `${request.protocol}://${request.get('Host')}`;
  if (!URL.canParse(origin)) throw new Problem(400, 'The request has no valid Host or :authority.');
  return `${new URL(origin).origin}${DIST_SESSIONS}/`;
}
