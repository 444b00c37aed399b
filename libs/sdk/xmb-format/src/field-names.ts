// What xMB calls the fields of the model, in refusals and notifications.
import { Refusal, type Field, type Problem } from '@bmsc/model';

const USER_PLANE = 'transport-mode-session.userplane-session-description-parameters';

const NAMES: Record<Field, string> = {
  serviceUri: 'service-id',
  system: 'x-bmsc.system',
  receiveOnly: 'receive-only-mode',
  consumptionReporting: 'consumption-reporting-configuration',
  notificationUrl: 'push-notification-url',
  subscriberUrl: 'notifyUri',
  authorization: 'x-bmsc.authorization',
  'authorization.places': 'x-bmsc.authorization.geographical-area',
  'authorization.start': 'x-bmsc.authorization.start',
  'authorization.stop': 'x-bmsc.authorization.stop',
  'authorization.services': 'x-bmsc.authorization.services',
  'authorization.wireRate': 'x-bmsc.authorization.bitrate',
  type: 'session-type',
  start: 'session-start',
  stop: 'session-stop',
  'recurrence.duration': 'x-bmsc.recurrence.duration',
  overrides: 'x-bmsc.overrides',
  announceTime: 'service-announcement-start-time',
  payloadRate: 'max-ingest-bitrate',
  maxWireRate: 'x-bmsc.max-wire-bitrate',
  maxDelay: 'max-delay',
  places: 'geographical-area',
  qos: 'mc-extension',
  'qos.gbr': 'mc-extension.gbr',
  shareable: 'resource-sharing-ind',
  sharesWith: 'resource-sharing-id',
  bearer: 'x-bmsc.bearer',
  'bearer.address': 'x-bmsc.bearer.address',
  'bearer.port': 'x-bmsc.bearer.port',
  alternativeTmgis: 'x-bmsc.alternative-tmgis',
  'bearer.tmgi': 'x-bmsc.bearer.tmgi',
  fec: 'x-bmsc.fec',
  'fec.sdp': 'fec',
  'fec.scheme': 'x-bmsc.fec.scheme',
  profile: 'x-bmsc.profile',
  outputs: 'x-bmsc.outputs',
  tunnels: 'x-bmsc.tunnels',
  groupIds: 'group-ids',
  filter: 'x-bmsc.filter',
  'filter.stop': 'x-bmsc.filter.stop',
  'repair.groups': 'x-bmsc.repair.groups',
  'repair.broadcastAfter': 'x-bmsc.repair.broadcast-after',
  'repair.servers': 'x-bmsc.repair.servers',
  'receptionReporting.type': 'x-bmsc.reception-reporting.type',
  qoeMetrics: 'qoe-reporting-configuration',
  caching: 'x-bmsc.caching',
  contentEncoding: 'x-bmsc.content-encoding',
  transcode: 'x-bmsc.transcode',
  'files.ingest': 'files-session.ingest-mode',
  'files.list': 'files-session.file-list',
  'files.manifestUrl': 'files-session.file-delivery-manifest-url',
  'application.ingest': 'application-session.ingest-mode',
  'application.entryPoint': 'application-session.application-entry-point-url',
  'application.alternativeType': 'application-session.alternative-application-service',
  'application.alternativeEntryPoint': 'application-session.alternative-application-entry-point-url',
  'application.displayBaseUrl': 'application-session.display-base-url',
  'application.components': 'application-session.components',
  onDemand: 'x-bmsc.on-demand',
  'onDemand.unicastBelow': 'x-bmsc.on-demand.unicast-below',
  'streaming.sdpUrl': 'streaming-session.sdp-url',
  'transport.sourceType': `${USER_PLANE}.session-description-type`,
  'transport.sourceUrl': `${USER_PLANE}.session-description-access-url`,
  'transport.sdp': `${USER_PLANE}.user-plane-parameters`,
  'transport.flows': `${USER_PLANE}.user-plane-parameters.flows`,
  packetIngest: 'x-bmsc.ingest',
  'packetIngest.security': 'x-bmsc.ingest.security',
  'packetIngest.sender': 'x-bmsc.ingest.sender',
  'packetIngest.group': 'x-bmsc.ingest.group',
  compressedFlows: 'header-compression',
  maxCid: 'max-cid',
  mbs: 'x-bmsc.mbs',
  'mbs.operatingMode': 'x-bmsc.mbs.operating-mode',
  'mbs.objectManifestUrl': 'x-bmsc.mbs.object-manifest-url',
  'mbs.ingestBaseUrl': 'x-bmsc.mbs.ingest-base-url',
  'mbs.distributionBaseUrl': 'x-bmsc.mbs.distribution-base-url',
  'mbs.distributionOffset': 'x-bmsc.mbs.distribution-offset',
  'mbs.cleanUp': 'x-bmsc.mbs.clean-up-time',
};

export const xmbName = (field: Field): string => NAMES[field];

export const inXmbNames = (refusal: Refusal): Problem => refusal.named(xmbName(refusal.fault.field));

/** For rules that are applied outside a request. */
export function namingFields<Result>(apply: () => Result): Result {
  try {
    return apply();
  } catch (error) {
    throw error instanceof Refusal ? inXmbNames(error) : error;
  }
}
