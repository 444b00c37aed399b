// The conditions that a request may set on a change: RFC 9110 13.1, and the If header of RFC 4918 10.4.
import type { IncomingHttpHeaders } from 'node:http';
import { Problem, quote } from '@bmsc/model';
import type { Entry, PushFolder } from './push-folder';
import { readPushPath } from './push-path';

const MAX_IF_LISTS = 32;
const IF_PART = /\s*(?:<([^>]*)>|\(((?:\s*(?:Not\s*)?(?:<[^>]*>|\[[^\]]*\]))+)\s*\))/giy;
const IF_CONDITION = /(Not\s*)?(?:<[^>]*>|\[([^\]]*)\])/gi;

export const etagOf = (entry: Pick<Entry, 'content'> | undefined): string | undefined =>
  entry?.content ? `"${entry.content.hash}"` : undefined;

function matches(header: string, entry: Entry | undefined): boolean {
  const tags = header.split(',').map((tag) => tag.trim());
  return entry !== undefined && tags.some((tag) => tag === '*' || tag === etagOf(entry));
}

/** One list must hold in full. There are no locks, so no state token ever matches. */
async function ifHolds(header: string, folder: PushFolder, target: Entry | undefined): Promise<boolean> {
  const parts = [...header.matchAll(IF_PART)];
  if (parts.map(([text]) => text).join('') !== header || parts.length > MAX_IF_LISTS) {
    throw new Problem(400, `The If header ${quote(header)} is not up to ${MAX_IF_LISTS} lists such as (["etag"]).`);
  }
  let entry = target;
  for (const [, resource, list] of parts) {
    if (!list) {
      const path = readPushPath(resource);
      entry = path?.sessionId === folder.session.id ? await folder.find(path.name) : undefined;
    } else if ([...list.matchAll(IF_CONDITION)].every(([, not, tag]) => !not === (!!tag && tag === etagOf(entry)))) {
      return true;
    }
  }
  return false;
}

/** `entry` is what the request's URL names now. */
export async function checkPreconditions(
  headers: IncomingHttpHeaders,
  folder: PushFolder,
  entry: Entry | undefined,
): Promise<void> {
  const { 'if-match': match, 'if-none-match': noneMatch, 'if-unmodified-since': since = '', if: lists } = headers;
  const failed = (header: string): Problem => {
    const state = entry ? `exists${entry.content ? `, with the ETag ${etagOf(entry)}` : ''}` : 'does not exist';
    return new Problem(412, `The condition in ${header} does not hold: the resource ${state}.`);
  };
  if (match !== undefined && !matches(match, entry)) throw failed('If-Match');
  if (match === undefined && (entry?.modifiedMs ?? 0) >= Date.parse(since) + 1000) throw failed('If-Unmodified-Since');
  if (noneMatch !== undefined && matches(noneMatch.replaceAll('W/', ''), entry)) throw failed('If-None-Match');
  if (lists && !(await ifHolds(String(lists), folder, entry))) throw failed('If');
}
