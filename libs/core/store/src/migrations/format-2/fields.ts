// The fields of the model for the paths of properties that format 1 stored in notifications and in `missing`.

const USER_PLANE = 'transport-mode-session.userplane-session-description-parameters';

const FIELD_OF_PATH = new Map([
  ['push-notification-url', 'notificationUrl'],
  ['notifyUri', 'subscriberUrl'],
  ['max-ingest-bitrate', 'payloadRate'],
  ['max-delay', 'maxDelay'],
  ['file-session.file-list', 'files.list'],
  ['file-session.file-delivery-manifest-url', 'files.manifestUrl'],
  ['application-session.application-entry-point-url', 'application.entryPoint'],
  ['application-session.alternative-application-entry-point-url', 'application.alternativeEntryPoint'],
  ['application-session.components', 'application.components'],
  ['streaming-session.sdp-url', 'streaming.sdpUrl'],
  [`${USER_PLANE}.access-url`, 'transport.sourceUrl'],
  [`${USER_PLANE}.user-plane-parameters.session-description`, 'transport.sdp'],
  ['x-bmsc.ingest', 'packetIngest'],
  ['x-bmsc.ingest.security', 'packetIngest.security'],
  ['x-bmsc.transcode', 'transcode'],
  ['x-bmsc.mbs.object-manifest-url', 'mbs.objectManifestUrl'],
  ['x-bmsc.mbs.distribution-offset', 'mbs.distributionOffset'],
]);

/** The only other path that format 1 stored is the empty one. */
export const fieldsOf = (paths: string[]): string[] => paths.flatMap((path) => FIELD_OF_PATH.get(path) ?? []);
