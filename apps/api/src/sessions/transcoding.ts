// Refuses a conversion that no transcoding node can carry out.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { mediumOf, refuse, type SessionConfig } from '@bmsc/model';
import type { Repositories } from '@bmsc/store';
import { needsOf, shortfall } from '@bmsc/transcoding';

/** A node that has just started has yet to learn what its ffmpeg can do. */
const PATIENCE_MS = 20_000;
const POLL_MS = 100;

function demandOf(config: SessionConfig | undefined): { medium: 'file' | 'stream'; needs: string[] } | undefined {
  const options = config?.transcode;
  return options && { medium: mediumOf(config), needs: needsOf(options, mediumOf(config)) };
}

/** A session whose needs stay the same can be updated, and so ended, while no node runs. */
export async function checkTranscoding(
  db: Repositories,
  config: SessionConfig,
  before: SessionConfig | undefined,
): Promise<void> {
  const demand = demandOf(config);
  if (!demand || isDeepStrictEqual(demand, demandOf(before))) return;
  for (const endMs = performance.now() + PATIENCE_MS; ; await sleep(POLL_MS)) {
    const nodes = (await db.transcodingNodes.live()).filter(({ load }) => load[demand.medium].limit > 0);
    const known = nodes.flatMap(({ capabilities }) => (capabilities ? [capabilities] : []));
    const missing = shortfall(demand.needs, known);
    if (!missing) return;
    if (known.length === nodes.length || performance.now() > endMs)
      throw refuse('transcode', `cannot be served for a ${demand.medium}: ${missing}`, 422);
  }
}
