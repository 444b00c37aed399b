// The header of MBMS operation on demand (TS 26.346 12.2.1): `[URL or location];service-id`, or nothing at all.

export const MOOD_HEADER = '3gpp-mbms-offloading';
/** Tells apart the receivers behind one address, as `clientId` does in a report. It is our own. */
export const CLIENT_ID_HEADER = 'X-Bmsc-Client-Id';

export interface MoodHeader {
  /** In a request, where the receiver is. In a response, the URL of the service's USD. */
  place?: string;
  serviceId?: string;
}

/** A header holds printable ASCII only. Ids are compared in this form. */
export function printableId(serviceId: string): string {
  return serviceId.replace(/[^ -~]+/g, (text) => Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&'));
}

/** A service id is a URI, whose colon makes it a quoted string (RFC 2616 2.2). */
export function writeMoodHeader({ place = '', serviceId }: MoodHeader): string {
  if (serviceId === undefined) return place && `${place};`;
  return `${place};"${printableId(serviceId).replace(/["\\]/g, '\\$&')}"`;
}

/** A URL may hold semicolons too, but no quotation mark. 12.2.1.1 also has a service id without the semicolon. */
export function readMoodHeader(value: string): MoodHeader {
  const quoteAt = value.indexOf('"');
  const at = value.lastIndexOf(';', quoteAt < 0 ? undefined : quoteAt);
  const id = value.slice(at + 1).trim();
  const serviceId = id.startsWith('"') ? id.replace(/^"|"$/g, '').replace(/\\(.)/g, '$1') : id;
  return { place: value.slice(0, Math.max(0, at)).trim() || undefined, serviceId: serviceId || undefined };
}

/** The serving frequency's areas, those of other frequencies, and those that the service has too. */
export function writeMoodAreas(intraFrequency: number[], intersection: number[]): string {
  return `${intraFrequency.join(',')}--${intersection.join(',')}`;
}
