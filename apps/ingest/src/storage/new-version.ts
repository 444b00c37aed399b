// What a file's row becomes when new content has arrived, by pull or by push.
import type { Content, ObjectRow } from '@bmsc/platform';
import { contentTypeOf } from '@bmsc/transmitter';

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(\s*;[\x20-\x7e]{0,200})?$/;
/** What tools send when they do not know the type. */
const SAYS_NOTHING = /^(application\/(octet-stream|x-www-form-urlencoded)|binary\/octet-stream)\b/i;

export function chooseContentType(header: string | undefined, name: string): string {
  return header && MEDIA_TYPE.test(header) && !SAYS_NOTHING.test(header) ? header : contentTypeOf(name);
}

/** The new version is sent from its first round on, once it has been prepared at `prepareMs`. */
export function newVersion(
  earlier: ObjectRow | null,
  content: Content,
  contentType: string,
  prepareMs: number,
): Partial<ObjectRow> {
  return {
    status: 'fetched',
    reason: null,
    content,
    contentType,
    needs: null,
    transcoded: null,
    encoded: null,
    version: (earlier?.version ?? 0) + 1,
    modifiedMs: Date.now(),
    roundsSent: 0,
    turn: null,
    workDueMs: prepareMs,
    claim: null,
    failures: 0,
  };
}
