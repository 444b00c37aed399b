// Turns a document's bytes into text.
import { getBOMEncoding, legacyHookDecode, TextDecoder } from '@exodus/bytes/encoding.js';
import { quote, XmlError } from './error';

/** Only a byte order mark makes a document UTF-16 (XML 1.0 4.3.3). */
const DECLARATION = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["'](?!utf-?16)([\w.:-]+)["']/i;
const DECLARATION_BYTES = 200;

/** A byte order mark beats `charset`. Bytes that are not valid in that encoding are an `XmlError`. */
export function decodeText(bytes: Uint8Array, charset = 'utf-8'): string {
  const encoding = getBOMEncoding(bytes) ?? charset;
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    const fault =
      error instanceof RangeError
        ? `the encoding ${quote(encoding)} is unknown`
        : `the text is not valid ${encoding.toUpperCase()}`;
    throw new XmlError(`${fault}; save it as UTF-8`);
  }
}

/** `charset`, from a Content-Type, beats the XML declaration (RFC 7303 3.2). */
export function decodeXml(bytes: Uint8Array, charset?: string): string {
  return decodeText(bytes, charset ?? DECLARATION.exec(previewText(bytes, DECLARATION_BYTES))?.[1]);
}

/** The start of any bytes, to look for ASCII in. What is not text becomes U+FFFD. */
export const previewText = (bytes: Uint8Array, length: number): string => legacyHookDecode(bytes.subarray(0, length));

export const hasByteOrderMark = (bytes: Uint8Array): boolean => getBOMEncoding(bytes) !== null;

/** An escape can spell half a surrogate pair, on which `encodeURIComponent` throws. It becomes U+FFFD. */
export function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\ufffd');
}
