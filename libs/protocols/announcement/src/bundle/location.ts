// The locations of fragments: how they are spelt in a header, and how they are compared.

/** The base of a part that has no absolute location (RFC 2557 5). */
const MESSAGE_BASE = 'thismessage:/';

/** Equal for all references to one part, whether relative or differently escaped. */
export function locationKey(reference: string, base = ''): string {
  try {
    return new URL(printableUri(reference), new URL(printableUri(base), MESSAGE_BASE)).href;
  } catch {
    return reference;
  }
}

/** Percent-encodes all that a header cannot hold. */
export function printableUri(uri: string): string {
  return uri.replace(/[^!-~]+/g, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'));
}
