// A metadata fragment: a document with a location and a content type.

export interface Fragment {
  location: string;
  contentType: string;
  body: Buffer;
}

export const CONTENT_TYPES = {
  envelope: 'application/mbms-envelope+xml',
  usd: 'application/mbms-user-service-description+xml',
  sdp: 'application/sdp',
  schedule: 'application/mbms-schedule+xml',
  procedures: 'application/mbms-associated-procedure-description+xml',
  filter: 'application/mbms-filter-description+xml',
} as const;

export type FragmentKind = keyof typeof CONTENT_TYPES;

export function textFragment(kind: FragmentKind, location: string, text: string): Fragment {
  return { location, contentType: CONTENT_TYPES[kind], body: Buffer.from(text) };
}
