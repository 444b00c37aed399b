// Reads the errors that ffmpeg and ffprobe have logged.
import { DEMUXERS } from './inputs';

const MAX_REASONS = 3;
const MAX_REASON_LENGTH = 160;

/** The first errors of a log, on one line. Undefined if it has none. */
export function readErrors(log: string): string | undefined {
  const refused = /\[([\w,]+) @ \w+\] \[error\] Format not on whitelist/.exec(log)?.[1];
  if (refused) return `its format is ${refused}, and only these are read: ${DEMUXERS.join(', ')}`;
  const errors = [...log.matchAll(/\[(?:error|fatal|panic)\] (.*\S)/g)].map(([, text]) =>
    text.replace(/\p{Cc}|^file:|\.$/gu, '').slice(0, MAX_REASON_LENGTH),
  );
  return [...new Set(errors)].slice(0, MAX_REASONS).join('; ') || undefined;
}

/** ffprobe says this of a picture above `-max_pixels`, and succeeds all the same. */
export function oversizeIn(log: string, maxPixels: number): string | undefined {
  const size = /Picture size (\d+x\d+) exceeds/.exec(log)?.[1];
  return size && `a picture of ${size} is larger than the limit of ${maxPixels} pixels (transcode-max-pixels)`;
}
