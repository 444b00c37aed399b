// Turns the bytes of an FDT instance into text: undoes its compression, then its character encoding.
import { gunzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import { decodeXml } from '@bmsc/xml';
import { reasonOf } from '../reason';

/** The most that an instance may have, both as sent and when expanded. */
export const MAX_FDT_BYTES = 8 << 20;

/** By the value of EXT_CENC (RFC 3926 3.4.3). */
const EXPANDERS = new Map([
  [1, inflateSync],
  [2, inflateRawSync],
  [3, gunzipSync],
]);

function expand(bytes: Uint8Array, fdtEncoding: number): Uint8Array {
  if (fdtEncoding === 0) return bytes;
  const expander = EXPANDERS.get(fdtEncoding);
  if (!expander) throw new Error(`its EXT_CENC is ${fdtEncoding}, but only 0 to 3 are defined`);
  try {
    return expander(bytes, { maxOutputLength: MAX_FDT_BYTES });
  } catch (error) {
    throw new Error(`it cannot be decompressed: ${reasonOf(error)}`, { cause: error });
  }
}

export function fdtText(transferred: Uint8Array, fdtEncoding: number): string {
  const text = decodeXml(expand(transferred, fdtEncoding));
  // A sender written in C may count the terminating zero.
  return text.endsWith('\0') ? text.slice(0, -1) : text;
}
