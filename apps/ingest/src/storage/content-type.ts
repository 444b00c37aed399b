// The media type of a file that has arrived, by pull or by push.
import { contentTypeOf } from '@bmsc/download';

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(\s*;[\x20-\x7e]{0,200})?$/;
/** What tools send when they do not know the type. */
const SAYS_NOTHING = /^(application\/(octet-stream|x-www-form-urlencoded)|binary\/octet-stream)\b/i;

export function chooseContentType(header: string | undefined, name: string): string {
  return header && MEDIA_TYPE.test(header) && !SAYS_NOTHING.test(header) ? header : contentTypeOf(name);
}
