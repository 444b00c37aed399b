// Reads a Content-Type that may be absent or malformed.
import { MIMEType } from 'node:util';

export function parseMediaType(contentType = ''): MIMEType | undefined {
  try {
    return new MIMEType(contentType);
  } catch {
    return undefined;
  }
}

/** Type and subtype in lower case, without parameters. Empty for what is no media type. */
export const essenceOf = (contentType?: string): string => parseMediaType(contentType)?.essence ?? '';

export const charsetOf = (contentType?: string): string | undefined =>
  parseMediaType(contentType)?.params.get('charset') || undefined;
