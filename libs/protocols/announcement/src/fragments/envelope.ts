// The metadata envelope (TS 26.346 11.1.3): the version and validity of each fragment.
import {
  child,
  children,
  element,
  INTEGER,
  optional,
  quote,
  required,
  TEXT,
  TIME,
  writeElement,
  XML_DECLARATION,
  type XmlElement,
} from '@bmsc/xml';
import { reasonOf } from '../reason';
import { END_TIME, formatTime } from './xml-values';

export interface Validity {
  /** From 1, and higher after each change. */
  version: number;
  validFromSeconds: number;
  validUntilSeconds: number | null;
}

export interface EnvelopeItem extends Partial<Validity> {
  location: string;
  contentType?: string;
  /** The fragment itself, where the envelope holds it. */
  embedded?: string;
}

export type WrittenItem = Validity & Pick<EnvelopeItem, 'embedded'> & { location: string; contentType: string };

export function writeEnvelopeItems(items: WrittenItem[]): string {
  const entries = items.map((item) =>
    element(
      'item',
      {
        metadataURI: item.location,
        version: item.version,
        validFrom: formatTime(item.validFromSeconds),
        validUntil: formatTime(item.validUntilSeconds),
        contentType: item.contentType,
      },
      [item.embedded !== undefined && element('metadataFragment', {}, item.embedded)],
    ),
  );
  return entries.map(writeElement).join('');
}

/** Between these stands what `writeEnvelopeItems` gave, once or several times over. */
export const ENVELOPE_START = `${XML_DECLARATION}<metadataEnvelope xmlns="urn:3gpp:metadata:2005:MBMS:envelope">\n`;
export const ENVELOPE_END = '</metadataEnvelope>\n';

/** The envelope in which one fragment goes in band (L.3). */
export function writeEmbeddingEnvelope(item: WrittenItem & { embedded: string }): string {
  return ENVELOPE_START + writeEnvelopeItems([item]) + ENVELOPE_END;
}

/** An item that cannot be read is named in `faults`, and the others are kept. */
export function readEnvelope(root: XmlElement): { items: EnvelopeItem[]; faults: string[] } {
  const items: EnvelopeItem[] = [];
  const faults: string[] = [];
  for (const item of children(root, 'item')) {
    try {
      items.push({
        location: required(item, '@metadataURI', TEXT),
        contentType: optional(item, '@contentType', TEXT),
        version: required(item, '@version', INTEGER),
        validFromSeconds: optional(item, '@validFrom', TIME),
        validUntilSeconds: optional(item, '@validUntil', END_TIME),
        embedded: child(item, 'metadataFragment')?.text,
      });
    } catch (error) {
      faults.push(`the item ${quote(item.attributes.get('metadataURI') ?? '')} is skipped: ${reasonOf(error)}`);
    }
  }
  return { items, faults };
}
