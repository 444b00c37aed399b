// Turns a document's bytes into text.
import { decode, getBOMEncoding } from 'whatwg-encoding';
import { quote, XmlError } from './error';

/** Only a byte order mark makes a document UTF-16 (XML 1.0 4.3.3). */
const DECLARATION = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["'](?!utf-?16)([\w.:-]+)["']/i;
const DECLARATION_BYTES = 200;

/** A byte order mark beats `charset`. Bytes that are not valid in that encoding are an `XmlError`. */
export function decodeText(bytes: Uint8Array, charset = 'utf-8'): string {
  const encoding = getBOMEncoding(bytes) ?? charset;
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Node 20 reads windows-1252 as Latin-1, unless it is given as a stream.
    return decoder.decode(bytes, { stream: decoder.encoding === 'windows-1252' });
  } catch (error) {
    const fault =
      (error as { code?: string }).code === 'ERR_ENCODING_NOT_SUPPORTED'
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
export const previewText = (bytes: Uint8Array, length: number): string => decode(bytes.subarray(0, length), 'UTF-8');

export const hasByteOrderMark = (bytes: Uint8Array): boolean => getBOMEncoding(bytes) !== null;

/** An escape can spell half a surrogate pair, on which `encodeURIComponent` throws. It becomes U+FFFD. */
export function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\ufffd');
}
