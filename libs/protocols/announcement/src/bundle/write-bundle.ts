// Makes the announcement file: an envelope, then the fragments that it lists.
import { AnnouncementError } from '@bmsc/sdp';
import { quote } from '@bmsc/xml';
import {
  ENVELOPE_END,
  ENVELOPE_START,
  type Validity,
  writeEnvelopeItems,
  type WrittenItem,
} from '../fragments/envelope';
import { CONTENT_TYPES, type Fragment, textFragment } from '../fragments/fragment';
import { locationKey, printableUri } from './location';
import { type BundleFile, encodePart, hashOf, type PiecewiseFile, writeMultipart } from './multipart-writer';
import { gzipNamed } from './named-gzip';
import { MAX_BUNDLE_BYTES } from './read-fragments';

export type VersionedFragment = Fragment & Validity;

/** Fragments that are ready to be joined, so that a bundle that changes in part is not encoded whole again. */
export interface EncodedFragments {
  envelopeItems: Buffer;
  parts: Buffer[];
  hash: string;
  /** What it takes of the largest bundle, in bytes. */
  weight: number;
}

const ENVELOPE_NAME = 'envelope.xml';
const NO_SERVICE_NAME = 'no-service.xml';
const DELIMITER_BYTES = 43;
const FRAME_BYTES = 4096;
/** A reader takes an envelope of a quarter of the largest bundle. */
const ENVELOPE_SHARE = 4;

/** The same fragments give the same bytes. Receivers of the `5g-mag` profile cannot take `gzip`, whose file holds `name`. */
export function writeBundle(
  fragments: VersionedFragment[],
  { gzip = false, name = 'bootstrap.multipart' } = {},
): BundleFile {
  const file = joinBundle([encodeFragments(fragments)], fragments.at(0)?.location);
  const body = Buffer.concat([...file.pieces()]);
  return gzip
    ? { contentType: 'application/gzip', body: gzipNamed(body, name) }
    : { contentType: file.contentType, body };
}

export function encodeFragments(fragments: VersionedFragment[]): EncodedFragments {
  const fit = fragments.map(fitForHeaders);
  const envelopeItems = Buffer.from(writeEnvelopeItems(fit));
  const parts = fit.map(encodePart);
  const bytes = parts.reduce((sum, part) => sum + part.length + DELIMITER_BYTES, envelopeItems.length);
  const weight = Math.max(bytes, envelopeItems.length * ENVELOPE_SHARE);
  return { envelopeItems, parts, weight, hash: hashOf([envelopeItems, ...parts]) };
}

/** Envelope items alone, whose validity is over: receivers delete the fragments that they have (TS 26.346 L.2.4). */
export function encodeWithdrawals(items: WrittenItem[]): EncodedFragments {
  const envelopeItems = Buffer.from(writeEnvelopeItems(items.map(fitForHeaders)));
  return { envelopeItems, parts: [], weight: envelopeItems.length * ENVELOPE_SHARE, hash: hashOf([envelopeItems]) };
}

/** The envelope's own location lies in the folder of `base`. */
export function joinBundle(groups: EncodedFragments[], base = 'file:///'): PiecewiseFile {
  // The items are ASCII, so the headers that suit the start of the envelope suit all of it.
  const start = encodePart(textFragment('envelope', locationKey(ENVELOPE_NAME, base), ENVELOPE_START));
  const items = groups.map(({ envelopeItems }) => envelopeItems);
  if (items.every(({ length }) => length === 0)) items.push(expiredItem(base));
  return writeMultipart(CONTENT_TYPES.envelope, hashOf([groups.map(({ hash }) => hash).join('')]), function* () {
    yield [start, ...items, Buffer.from(ENVELOPE_END)];
    for (const { parts } of groups) for (const part of parts) yield [part];
  });
}

/** An envelope has one item at least (TS 26.346 11.1.2). This one withdraws a fragment that no receiver has. */
function expiredItem(base: string): Buffer {
  const item = { location: locationKey(NO_SERVICE_NAME, base), contentType: CONTENT_TYPES.usd };
  return encodeWithdrawals([{ ...item, version: 1, validFromSeconds: 0, validUntilSeconds: 1 }]).envelopeItems;
}

/** Leaves out the largest groups until the rest make a bundle that `readBundle` takes. The order is kept. */
export function fitInBundle<Group extends EncodedFragments>(groups: Group[]): Group[] {
  let excess = groups.reduce((sum, { weight }) => sum + weight, FRAME_BYTES - MAX_BUNDLE_BYTES);
  if (excess <= 0) return groups;
  const kept = new Set(groups);
  for (const group of groups.toReversed().sort((a, b) => b.weight - a.weight)) {
    if (excess <= 0) break;
    kept.delete(group);
    excess -= group.weight;
  }
  return [...kept];
}

function fitForHeaders<Item extends WrittenItem>(fragment: Item): Item {
  const { location, contentType, version } = fragment;
  if (!Number.isSafeInteger(version) || version < 1) {
    throw new AnnouncementError(`The version of ${quote(location)} is ${version}, and must be a whole number from 1`);
  }
  return { ...fragment, location: printableUri(location), contentType: contentType.replace(/[^ -~]+/g, ' ') };
}
