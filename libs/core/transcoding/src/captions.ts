// Reads SubRip and WebVTT into plain cues, and writes those anew, so that ffmpeg never opens a provider's caption file.
import { TranscodeError } from './error';
import type { Span } from './options';

export interface Cue {
  startMs: number;
  endMs: number;
  lines: string[];
}

const TIME = String.raw`(?:(\d{1,3}):)?(\d{1,2}):(\d{1,2})[.,](\d{1,3})`;
const TIMING = new RegExp(String.raw`^${TIME}\s*-->\s*${TIME}(?:\s|$)`);
/** Two times that are not written as they must be, for instance with the arrow that a word processor makes. */
const BAD_TIMING = /^-?\d[\d:.,; ]*(?:\p{Pd}+ ?(?:>|&gt;)|[→⟶➔])\s*-?\d+:\d|^[\d:.,]+\s*-->/u;
const ENTITIES: Record<string, string> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
  nbsp: '\u00a0',
  lrm: '\u200e',
  rlm: '\u200f',
};
const REFERENCE = new RegExp(String.raw`&(?:(${Object.keys(ENTITIES).join('|')})|#(\d{1,7}|x[\da-fA-F]{1,6}));`, 'g');

const msOf = ([hours = '0', minutes, seconds, fraction]: string[]): number =>
  ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000 + Number(fraction.padEnd(3, '0'));

function characterOf(reference: string, name?: string, number?: string): string {
  if (name) return ENTITIES[name];
  const code = Number(`0${number}`);
  return code > 0x10ffff ? reference : String.fromCodePoint(code).replace(/\p{Cc}/u, ' ');
}

const withoutMarkup = (line: string): string =>
  line
    .replace(/<\/?[a-z\d][^<>]{0,200}>|\{\\[^{}]{0,200}\}|\p{Cc}/giu, (found) => (found === '\t' ? ' ' : ''))
    .replace(REFERENCE, characterOf)
    .trim();

/** A number that follows an empty line may stand apart from its times too. */
function isNumberOfCue(lines: string[], at: number): boolean {
  const next = lines[at + 1] === '' && lines[at - 1] === '' ? at + 2 : at + 1;
  return /^\d+$/.test(lines[at]) && TIMING.test(lines[next] ?? '');
}

/** A WebVTT comment, or the name of the next cue. */
const startsBlock = (lines: string[], at: number): boolean =>
  lines[at - 1] === '' && (/^NOTE(\s|$)/.test(lines[at]) || TIMING.test(lines[at + 1] ?? ''));

/** Styles and positions are left out. */
export function readCues(text: string): Cue[] {
  const lines = text.split(/\r*\n|\r/).map((line) => line.trim());
  const isWebVtt = lines.find(Boolean)?.startsWith('WEBVTT');
  const cues: Cue[] = [];
  let open: Cue | undefined;
  for (const [at, line] of lines.entries()) {
    const timing = TIMING.exec(line);
    if (timing) {
      cues.push((open = { startMs: msOf(timing.slice(1, 5)), endMs: msOf(timing.slice(5)), lines: [] }));
    } else if (BAD_TIMING.test(line)) {
      throw new TranscodeError(`line ${at + 1} of the captions has no times such as 00:00:01,000 --> 00:00:02,500`);
    } else if (line === '') {
      // SubRip has no blocks but cues, so text behind an empty line still belongs to the last one.
      if (isWebVtt && open?.lines.length) open = undefined;
    } else if (isNumberOfCue(lines, at) || (isWebVtt && startsBlock(lines, at))) open = undefined;
    else open?.lines.push(withoutMarkup(line));
  }
  if (cues.length === 0 && !isWebVtt) throw new TranscodeError('the captions are neither SubRip nor WebVTT');
  return cues
    .map((cue) => ({ ...cue, lines: cue.lines.filter(Boolean) }))
    .filter(({ startMs, endMs, lines }) => endMs > startMs && lines.length > 0)
    .sort((a, b) => a.startMs - b.startMs);
}

/** The cues of an excerpt, by its own clock. */
export function clipCues(cues: Cue[], { start = 0, duration = Infinity }: Span = {}): Cue[] {
  const moved = (ms: number): number => Math.round(Math.min(Math.max(0, ms - start * 1000), duration * 1000));
  return cues
    .map((cue) => ({ ...cue, startMs: moved(cue.startMs), endMs: moved(cue.endMs) }))
    .filter(({ startMs, endMs }) => endMs > startMs);
}

const clockOf = (ms: number): string =>
  String(Math.floor(ms / 3_600_000)).padStart(2, '0') + new Date(ms).toISOString().slice(13, 23);

export function writeWebVtt(cues: Cue[]): string {
  const escaped = (line: string): string =>
    line.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  const blocks = cues.map(({ startMs, endMs, lines }) =>
    [`${clockOf(startMs)} --> ${clockOf(endMs)}`, ...lines.map(escaped)].join('\n'),
  );
  return `${['WEBVTT', ...blocks].join('\n\n')}\n`;
}

const ASS_HEAD = `[Script Info]
ScriptType: v4.00+
PlayResX: 384
PlayResY: 288

[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, OutlineColour, BorderStyle, Outline, Alignment, MarginL, MarginR, MarginV
Style: Default,sans-serif,20,&H00FFFFFF,&H00000000,1,1,2,10,10,12

[Events]
Format: Start, End, Style, Text
`;

/** For libass, which draws them. A word joiner behind a backslash keeps it from starting a code. */
export function writeAss(cues: Cue[]): string {
  const escaped = (line: string): string => line.replaceAll('\\', '\\\u2060').replace(/[{}]/g, '\\$&');
  const time = (ms: number): string => clockOf(ms).slice(0, -1);
  const events = cues.map(
    ({ startMs, endMs, lines }) =>
      `Dialogue: ${time(startMs)},${time(endMs)},Default,${lines.map(escaped).join('\\N')}\n`,
  );
  return ASS_HEAD + events.join('');
}
