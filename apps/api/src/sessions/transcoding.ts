// Refuses a conversion that no transcoding node can carry out.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { liveTranscodingNodes } from '@bmsc/platform';
import { invalid, mediumOf, TRANSCODE, type SessionProperties } from '@bmsc/provisioning';
import { needsOf, shortfall } from '@bmsc/transcoding';
import type { EntityManager } from 'typeorm';

/** A node that has just started has yet to learn what its ffmpeg can do. */
const PATIENCE_MS = 20_000;
const POLL_MS = 100;

function demandOf(
  properties: SessionProperties | undefined,
): { medium: 'file' | 'stream'; needs: string[] } | undefined {
  const options = properties?.['x-bmsc'].transcode;
  return options && { medium: mediumOf(properties), needs: needsOf(options, mediumOf(properties)) };
}

/** A session whose needs stay the same can be updated, and so ended, while no node runs. */
export async function checkTranscoding(
  db: EntityManager,
  properties: SessionProperties,
  before: SessionProperties | undefined,
): Promise<void> {
  const demand = demandOf(properties);
  if (!demand || isDeepStrictEqual(demand, demandOf(before))) return;
  for (const endMs = performance.now() + PATIENCE_MS; ; await sleep(POLL_MS)) {
    const nodes = (await liveTranscodingNodes(db)).filter(({ load }) => load[demand.medium].limit > 0);
    const known = nodes.flatMap(({ capabilities }) => (capabilities ? [capabilities] : []));
    const missing = shortfall(demand.needs, known);
    if (!missing) return;
    if (known.length === nodes.length || performance.now() > endMs)
      throw invalid(TRANSCODE, `cannot be served for a ${demand.medium}: ${missing}`, 422);
  }
}
