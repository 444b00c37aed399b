// The two forms of a log record. In neither can its text start a line or send a command to a terminal.

export interface LogRecord {
  level: string;
  time: number;
  msg?: string;
  err?: { stack?: string };
}

/** Control characters, line separators, and the marks that turn the direction of text. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function jsonLine(record: LogRecord): string {
  return `${printable(JSON.stringify(record))}\n`;
}

export function readableLines({ level, time, msg = '', err, ...fields }: LogRecord): string {
  const clock = new Date(time).toTimeString().slice(0, 8);
  const rest = Object.entries(fields).map(([key, value]) => ` ${key}=${JSON.stringify(value)}`);
  const stack = err?.stack?.split('\n').map((line) => `    | ${line}`) ?? [];
  return [`${clock} ${level.padEnd(5)} ${msg}${rest.join('')}`, ...stack]
    .map((line) => `${printable(line)}\n`)
    .join('');
}
