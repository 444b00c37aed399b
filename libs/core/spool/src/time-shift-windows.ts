// Where a Streaming session's time-shift window lies in the spool, and where receivers reach it.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { openSourceSdp } from '@bmsc/descriptions';
import type { Environment, Settings } from '@bmsc/runtime';
import { readTemplate } from '@bmsc/sdp';
import type { SessionRow } from '@bmsc/store';
import { transcodedSdp } from '@bmsc/transcoding';
import type { Window } from './time-shift/recorder';

export const timeShiftRoot = ({ spoolDir }: Settings): string => join(spoolDir, 'time-shift');

const secondsOf = ({ config }: SessionRow): number => Math.ceil(config.timeShiftSeconds ?? 0);

/** The description of the packets that are recorded, which are those on air. */
export function recordedSdp(session: SessionRow): string | undefined {
  const sourceSdp = openSourceSdp(session);
  if (!sourceSdp) return undefined;
  return session.config.transcode ? transcodedSdp(readTemplate(sourceSdp)) : sourceSdp;
}

/** A new description begins a new window, because it does not fit the older packets. */
export function timeShiftWindow(session: SessionRow, settings: Settings): Window | undefined {
  const { id, state } = session;
  const sdp = recordedSdp(session);
  const seconds = secondsOf(session);
  if (seconds === 0 || !sdp || state !== 'Session Active') return undefined;
  const formats = sdp.match(/^(m=|a=(rtpmap|fmtp):).*/gim)?.join() ?? '';
  const name = `${id}-${createHash('sha256').update(formats).digest('hex').slice(0, 12)}`;
  const { maxTimeShiftBytes: maxBytes, spoolReserveBytes: reserveBytes } = settings;
  return { folder: join(timeShiftRoot(settings), name), seconds, maxBytes, reserveBytes };
}

/** RTSP shares the port of the receivers' HTTP. */
export function timeShiftAccess(
  session: SessionRow,
  { urls }: Environment,
): { uri: string; seconds: number } | undefined {
  const { protocol, hostname, port } = new URL(urls.unicast);
  const server = protocol === 'https:' ? `rtsps://${hostname}:${port || 443}` : `rtsp://${hostname}:${port || 80}`;
  const seconds = secondsOf(session);
  return seconds > 0 ? { uri: `${server}/time-shift/${session.id}`, seconds } : undefined;
}
