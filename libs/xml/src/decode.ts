// Turns a document's bytes into text, in the encoding that it marks or declares (XML 1.0 appendix F).
import { TextDecoder } from 'node:util';
import { XmlError } from './error';

const DECLARATION = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']/;
const DECLARATION_BYTES = 200;

/** Recognises UTF-16 by its byte order mark, or by the zero byte of a first character that is ASCII. */
export function utf16Of([first, second]: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

/** A byte order mark beats `charset` (from a Content-Type), which beats the XML declaration. UTF-8 is the default. */
export function decodeText(bytes: Uint8Array, charset?: string): string {
  return decodeIn(markedEncoding(bytes) ?? namedEncoding(bytes, charset), bytes);
}

/** The encoding that the first bytes show, if any. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 'utf-8' : utf16Of(bytes);
}

export function decodeIn(encoding: string, bytes: Uint8Array): string {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new XmlError(`the encoding "${encoding}" is unknown; save the document as UTF-8`);
  }
  try {
    if (decoder.encoding === 'utf-8') return decoder.decode(bytes);
    // Outside a stream, some Node releases read windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new XmlError(`the text is not valid ${encoding.toUpperCase()}; save it as UTF-8, or declare its encoding`);
  }
}

/** An escape can spell half a surrogate pair, on which `encodeURIComponent` throws. It becomes U+FFFD. */
export function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\ufffd');
}

function namedEncoding(bytes: Uint8Array, charset: string | undefined): string {
  const label = charset ?? DECLARATION.exec(String.fromCharCode(...bytes.subarray(0, DECLARATION_BYTES)))?.[1];
  // A declaration of UTF-16 that reads as ASCII has outlived a conversion.
  return label === undefined || /^utf-?16/i.test(label) ? 'utf-8' : label;
}
