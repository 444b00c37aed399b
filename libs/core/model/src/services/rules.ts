// The rules of a service: its URI (TS 26.346 11.2.1.1), and what a 5G one cannot have.
import { quote } from '../problem';
import { refuse } from '../types/refusal';
import { isMbs, type ServiceChange } from '../types/service';

/** Of the service that describes the announcement channel itself. */
export const SACH_SERVICE_URI = 'urn:bmsc:sach';

const URI_CHARACTER = String.raw`(?:[\w\-.~!$&'()*+,;=:@/?]|%[\da-f]{2})`;
/** RFC 3986 3. Brackets belong around an IPv6 host only. */
const URI = new RegExp(
  String.raw`^[a-z][a-z\d+.-]*:(?=.)(?://\[[\da-f:.]+\])?${URI_CHARACTER}*(?:#${URI_CHARACTER}*)?$`,
  'i',
);
/** TS 26.347 8.2.2: without the `&` that ends a service id inside an `mbms://` URL. */
const MBMS_URI =
  /^(mbms:\/\/[a-z\d][a-z\d-]*(?:\.[a-z\d][a-z\d-]*)*(?::\d{1,5})?)(\/(?:[\w\-.~!$'()*+,;=:@/]|%[\da-f]{2})*)?$/i;
const RECEIVE_ONLY = /^mbms:\/\/rom\.3gpp\.org(:|$)/;

/** Scheme and host are put in lower case, since receivers look the service up by them. */
function normalizeMbmsUri(given: string): string {
  const [, origin = '', path = ''] = MBMS_URI.exec(given) ?? [];
  if (!URL.canParse(origin.replace(/^mbms/i, 'http'))) {
    const form = '"mbms://", a host and an optional path in ASCII, without spaces, "&", "?" or "#"';
    throw refuse('serviceUri', `must be ${form}, such as "mbms://news.example.com/tv", not ${quote(given)}`);
  }
  if (RECEIVE_ONLY.test(origin.toLowerCase())) {
    throw refuse('serviceUri', 'cannot have the host rom.3gpp.org, which marks a receive-only URL');
  }
  return origin.toLowerCase() + path;
}

function normalizeUri(given: string): string {
  if (/^mbms:/i.test(given)) return normalizeMbmsUri(given);
  if (!URI.test(given)) {
    throw refuse(
      'serviceUri',
      `must be a URI with a scheme, in ASCII, such as "urn:example:news", not ${quote(given)}`,
    );
  }
  if (given.toLowerCase() === SACH_SERVICE_URI) {
    throw refuse('serviceUri', `${quote(given)} belongs to the service announcement channel; choose another`, 409);
  }
  return given;
}

export function normalizeService(wanted: ServiceChange): ServiceChange {
  if (isMbs(wanted.config.system) && wanted.config.consumptionReporting) {
    const reason = 'is not for a 5G MBS service: its announcement cannot ask for reports (TS 26.517 A.1.2)';
    throw refuse('consumptionReporting', reason);
  }
  return { ...wanted, uri: wanted.uri === undefined ? undefined : normalizeUri(wanted.uri) };
}
