// The lines of a playlist, and the values in its tags (RFC 8216 4.1, 4.2).
import { ManifestError, quote } from '../error';

/** A tag, or a URI when it has no `tag`. */
export interface Line {
  number: number;
  text: string;
  tag?: string;
  value: string;
}

export function readLines(text: string): Line[] {
  return text.split(/\r\n?|\n/).flatMap((raw, at) => {
    const line = raw.trim();
    const [, tag, value = ''] = /^#(EXT[\w-]*)\s*(?::\s*(.*))?$/i.exec(line) ?? [];
    if (tag)
      return { number: at + 1, tag: tag.toUpperCase(), value, text: `#${tag.toUpperCase()}${value && `:${value}`}` };
    return line === '' || line.startsWith('#') ? [] : { number: at + 1, text: line, value: line };
  });
}

export const fault = ({ number, text }: Line, reason: string): ManifestError =>
  new ManifestError(`line ${number}, ${quote(text)}, ${reason}`);

export function wholeNumber(line: Line): number {
  const value = /^\d+(\.0*)?$/.test(line.value) ? Number(line.value) : NaN;
  if (!Number.isSafeInteger(value)) throw fault(line, 'needs a whole number below 2^53');
  return value;
}

const ATTRIBUTE = /(?<=^|[:,])\s*([\w-]+)=("[^"]*"|[^",]*)/g;

export function attributeOf(text: string, name: string): string | undefined {
  const found = [...text.matchAll(ATTRIBUTE)].find((match) => match[1].toUpperCase() === name);
  return found?.[2].trim().replace(/^"|"$/g, '');
}

/** A tag's line with that attribute written anew, quotes and all, or left out. */
export function withAttribute(text: string, name: string, value: string | undefined): string {
  const others = [...text.matchAll(ATTRIBUTE)].filter((match) => match[1].toUpperCase() !== name);
  const list = [...others.map(([, key, old]) => `${key}=${old}`), ...(value ? [`${name}=${value}`] : [])];
  return `${text.split(':')[0]}:${list.join(',')}`;
}
