// What the DVB-MABR gateway configuration says of an Application session.
import type { MabrSession } from '@bmsc/announcement';
import { describeBearer, entryPointsOf, type MediaSession } from '@bmsc/descriptions';
import { MIME_TYPE_OF } from '@bmsc/manifests';
import type { Settings } from '@bmsc/runtime';
import type { BearerRow, Outline, ServiceRow } from '@bmsc/store';

/** Manifests come round every few seconds, also while the source is silent. */
const IDLE_TIMEOUT_MS = 30_000;

/** It is compared with its stored JSON, so nothing in it is undefined. */
export function mabrSessionOf(
  { service, session, bearer }: { service: ServiceRow; session: MediaSession; bearer: BearerRow },
  { components = [] }: Pick<Outline, 'components'>,
  settings: Settings,
): MabrSession | undefined {
  const manifests = entryPointsOf(session).map(({ url, format }) => ({
    url,
    contentType: MIME_TYPE_OF[format],
    components: components.filter((component) => component.format === format),
  }));
  if (manifests.length === 0) return undefined;
  const described = describeBearer(service, session, bearer, settings);
  const { id, source, address, port, bitrateKbps, startSeconds, stopSeconds } = described;
  return {
    ...{ id, source, address, port, tsi: session.tsi, bitrateKbps, startSeconds, stopSeconds },
    serviceId: service.uri,
    fec: { scheme: session.fec.scheme, redundancyPercent: session.fec.redundancyPercent },
    manifests,
    idleTimeoutMs: IDLE_TIMEOUT_MS,
  };
}
