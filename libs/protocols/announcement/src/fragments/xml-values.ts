// The elements and times that the metadata fragments share.
import { element, TIME, type ValueType, type XmlNode } from '@bmsc/xml';

export const SCHEMA_VERSION_NAMESPACE = 'urn:3gpp:metadata:2009:MBMS:schemaVersion';
/** Separates the elements of one release from those of the next. */
export const DELIMITER: XmlNode = element('sv:delimiter', {}, 0);

/** The schedule and the envelope need an end. This one stands for none. */
const NO_END_SECONDS = Date.UTC(2099, 11, 31, 23, 59, 59) / 1000;

export function formatTime(seconds: number | null): string {
  const bounded = Math.min(Math.floor(seconds ?? NO_END_SECONDS), NO_END_SECONDS);
  return new Date(bounded * 1000).toISOString().replace('.000', '');
}

export const END_TIME: ValueType<number | null> = {
  expected: TIME.expected,
  parse(text) {
    const seconds = TIME.parse(text);
    return seconds === NO_END_SECONDS ? null : seconds;
  },
};

export function list(name: string, values: (string | number)[]): XmlNode[] {
  return values.map((value) => element(name, {}, value));
}

/** What is not an `xs:language` would make the document invalid, and becomes `und` (undetermined). */
export function languageTag(text: string): string {
  const tag = text.trim().replaceAll('_', '-');
  return /^[a-z]{1,8}(-[a-z\d]{1,8})*$/i.test(tag) ? tag : 'und';
}
