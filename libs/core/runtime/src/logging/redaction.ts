// Takes secrets out of the log's text: those of the settings by their value, and all others by their shape.
import { unescape } from 'node:querystring';
import type { Settings } from '../settings';
import { SECRETS } from '../settings/schema';

const HIDDEN = '[hidden]';
/** A shorter password is likely to be a word that the log uses. It is still hidden within its URL. */
const MIN_SECRET_LENGTH = 8;

const SHAPES: [RegExp, string][] = [
  [/-----BEGIN [A-Z ]*PRIVATE KEY-----[^]*?(-----END [A-Z ]*PRIVATE KEY-----|$)/g, HIDDEN],
  [/\b(Bearer|Basic) [\w.~+/=-]{16,}/g, `$1 ${HIDDEN}`],
  [/(:\/\/)[^\s/]*@/g, `$1${HIDDEN}@`],
  // Any query may be a signature. A text that is one URL may have spaces in it.
  [/^([a-z][\w+.-]*:\/\/[^\s?#]*[?#])[^]+/i, `$1${HIDDEN}`],
  [/(?<=\S)\?[^\s"]\S*/g, `?${HIDDEN}`],
];

function passwordsIn(url: string): string[] {
  const [, inUser, inQuery] = /:\/\/[^/:@]*:([^/]*)@|[?&]password=([^&]*)/.exec(url) ?? [];
  const password = inUser ?? inQuery;
  return password ? [password, unescape(password)] : [];
}

export function redactorOf(settings: Partial<Settings>): (text: string) => string {
  const secrets = SECRETS.map((name) => settings[name])
    .filter((value) => typeof value === 'string')
    .flatMap((value) => (value.includes('://') ? passwordsIn(value) : [value]))
    .filter((secret) => secret.length >= MIN_SECRET_LENGTH);
  return (text) =>
    SHAPES.reduce(
      (rest, [shape, stand]) => rest.replace(shape, stand),
      secrets.reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), text),
    );
}
