// Converts what a session has by its type. Format 1 wrote "none" as the empty string.
import type { OldApplication, OldCommon, OldFiles, OldSession, OldStreaming, OldTransport } from './old-session';

function caching({ 'x-bmsc': { caching } }: OldCommon): object | undefined {
  return caching && { allowed: caching.allowed, maxAgeSeconds: caching['max-age'] };
}

function files(old: OldFiles): object {
  const { 'file-session': section, 'x-bmsc': own } = old;
  return {
    ingest: section['ingest-mode'].toLowerCase(),
    manifestUrl: section['file-delivery-manifest-url'] || undefined,
    displayBaseUrl: section['display-base-url'] || undefined,
    carousel: { mode: section['carousel-mode'], intervalSeconds: section['carousel-scheduled-interval'] },
    contentEncoding: own['content-encoding'],
    caching: caching(old),
    transcode: own.transcode,
  };
}

function application(old: OldApplication): object {
  const section = old['application-session'];
  const demand = old['x-bmsc']['on-demand'];
  const entryPoint = (prefix: '' | 'alternative-'): object | undefined => {
    const mimeType = section[`${prefix}application-service`];
    return mimeType ? { mimeType, url: section[`${prefix}application-entry-point-url`] || undefined } : undefined;
  };
  return {
    ingest: section['ingest-mode'].toLowerCase(),
    entryPoint: entryPoint(''),
    alternativeEntryPoint: entryPoint('alternative-'),
    displayBaseUrl: section['display-base-url'] || undefined,
    unicastDelivery: section['unicast-delivery'],
    components: section.components,
    onDemand: demand && {
      broadcastFrom: demand['broadcast-from'],
      unicastBelow: demand['unicast-below'],
      holdSeconds: demand.hold,
    },
    caching: caching(old),
  };
}

function packets({ 'header-compression': flows = [], 'x-bmsc': own }: OldCommon): object {
  return {
    packetIngest: own.ingest ?? { security: 'dtls' },
    compressedFlows: flows.map(({ periodicity, ...flow }) => ({ ...flow, refreshSeconds: periodicity })),
    transcode: own.transcode,
  };
}

function streaming({ 'streaming-session': section }: OldStreaming): object {
  return { sdpUrl: section['sdp-url'] || undefined, timeShiftSeconds: section['time-shifting'] };
}

function transport({ 'transport-mode-session': section }: OldTransport): object {
  const source = section['userplane-session-description-parameters'];
  const { 'session-description': sdp, flows } = source['user-plane-parameters'];
  return {
    mode: section['userplane-delivery-mode-configuration'].toLowerCase(),
    sourceType: source.type || undefined,
    sourceUrl: source['access-url'] || undefined,
    sdp: sdp.trim() ? sdp : undefined,
    flows: flows.map((flow) => ({ mediaIndex: flow['media-index'], portOffset: flow['port-offset'] })),
  };
}

export function delivery(old: OldSession): object {
  switch (old['session-type']) {
    case 'Files':
      return files(old);
    case 'Application':
      return application(old);
    case 'Streaming':
      return { ...packets(old), ...streaming(old) };
    case 'Transport-Mode':
      return { ...packets(old), ...transport(old) };
  }
}
