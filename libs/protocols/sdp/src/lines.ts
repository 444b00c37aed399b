// Splits an SDP into sections of numbered lines, and reads a field with an error that names its line (RFC 4566 5).
import { AnnouncementError, quote } from './error';

export interface Line {
  number: number;
  text: string;
}

const MAX_LINES = 2000;

export function splitSections(text: string): Line[][] {
  const sections: Line[][] = [[]];
  const lines = text.split(/\r{0,2}\n|\r/, MAX_LINES + 1);
  if (lines.length > MAX_LINES) throw new AnnouncementError(`the SDP has more than ${MAX_LINES} lines`);
  for (const [index, raw] of lines.entries()) {
    const line = { number: index + 1, text: raw.trim() };
    if (!line.text) continue;
    if (!/^[a-z]=/i.test(line.text)) {
      // Listing 7.2.3.2-1 of TS 26.517 breaks its a=fmtp line at a hyphen.
      const broken = sections[sections.length - 1].at(-1);
      if (!broken || !/^a=fmtp:.*-$/i.test(broken.text)) throw faultIn(line, 'a letter, "=" and a value');
      broken.text += line.text;
      continue;
    }
    if (/^m=/i.test(line.text)) sections.push([]);
    sections[sections.length - 1].push(line);
  }
  return sections;
}

/** The groups of `value` in the first line that has this `start`. */
export function field(lines: Line[], start: RegExp, value: RegExp, example: string): string[] | undefined {
  const line = lines.find(({ text }) => start.test(text));
  if (!line) return undefined;
  const match = value.exec(line.text.replace(start, '').trim());
  if (!match) throw faultIn(line, `like ${example}`);
  return match.slice(1);
}

export function faultIn({ number, text }: Line, expected: string): AnnouncementError {
  return new AnnouncementError(`line ${number} of the SDP is ${quote(text)}, and must be ${expected}`);
}
