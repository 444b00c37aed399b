// What TS 26.517 6.2 changes in the FDT entry of an object.
import { unixToNtpSeconds, type ObjectDescription } from '@bmsc/flute';
import { listedEtag } from '../files/file-list';
import { mbsOf } from '../mbs/rules';
import type { SessionConfig } from '../types/session';
import type { DeliveryObject } from './object';

type MbsAttributes = Pick<ObjectDescription, 'etag' | 'expiresNtp' | 'cacheExpiresNtp'>;

const MAX_RETENTION_SECONDS = 3600;

const ntpOf = (timeMs: number): number => unixToNtpSeconds(Math.floor(timeMs / 1000));

/** Empty for an MBMS session. A manifest or an initialization segment counts as ingested anew for each round. */
export function mbsAttributesOf(
  file: DeliveryObject,
  { config, startMs }: { config: SessionConfig; startMs: number },
  nowMs: number,
): MbsAttributes {
  const mbs = mbsOf(config);
  if (!mbs) return {};
  const { distributionOffsetMs: offsetMs, cleanUpSeconds } = mbs;
  const targetMs = offsetMs === undefined ? undefined : (file.targetMs ?? nowMs + offsetMs);
  const ingestMs = targetMs === undefined ? Math.max(file.modifiedMs ?? 0, startMs) : targetMs - (offsetMs ?? 0);
  // One file that holds a whole representation takes as long as it takes.
  const isTimed = targetMs !== undefined && (file.targetMs !== null || file.media?.role !== 'segment');
  return {
    etag: listedEtag(file.entry) ?? `"${file.content?.md5}"`,
    ...(isTimed && { expiresNtp: ntpOf(targetMs) }),
    ...(cleanUpSeconds && (isTimed || !file.media) && { cacheExpiresNtp: ntpOf(ingestMs + cleanUpSeconds * 1000) }),
  };
}

/** A live segment stays for repair and unicast while receivers may ask for it. */
export function segmentRetentionOf(
  { config }: { config: SessionConfig },
  settings: { segmentRetentionSeconds: number },
): number {
  const cleanUpSeconds = config.mbs?.cleanUpSeconds ?? 0;
  return Math.max(settings.segmentRetentionSeconds, Math.min(cleanUpSeconds, MAX_RETENTION_SECONDS));
}
