// The parts of the model that a refusal or a notification can blame. Each face has its own names for them.
import { Problem } from '../problem';

export type Field =
  | 'serviceUri'
  | 'system'
  | 'receiveOnly'
  | 'consumptionReporting'
  | 'notificationUrl'
  | 'subscriberUrl'
  | 'authorization'
  | 'authorization.places'
  | 'authorization.start'
  | 'authorization.stop'
  | 'authorization.services'
  | 'authorization.wireRate'
  | 'type'
  | 'start'
  | 'stop'
  | 'recurrence.duration'
  | 'overrides'
  | 'announceTime'
  | 'payloadRate'
  | 'maxWireRate'
  | 'maxDelay'
  | 'places'
  | 'qos'
  | 'qos.gbr'
  | 'shareable'
  | 'sharesWith'
  | 'alternativeTmgis'
  | 'bearer'
  | 'bearer.address'
  | 'bearer.port'
  | 'bearer.tmgi'
  | 'fec'
  | 'fec.sdp'
  | 'fec.scheme'
  | 'profile'
  | 'outputs'
  | 'tunnels'
  | 'groupIds'
  | 'filter'
  | 'filter.stop'
  | 'repair.servers'
  | 'repair.groups'
  | 'repair.broadcastAfter'
  | 'receptionReporting.type'
  | 'qoeMetrics'
  | 'caching'
  | 'contentEncoding'
  | 'transcode'
  | 'files.ingest'
  | 'files.list'
  | 'files.manifestUrl'
  | 'application.ingest'
  | 'application.entryPoint'
  | 'application.alternativeType'
  | 'application.alternativeEntryPoint'
  | 'application.displayBaseUrl'
  | 'application.components'
  | 'onDemand'
  | 'onDemand.unicastBelow'
  | 'streaming.sdpUrl'
  | 'transport.sourceType'
  | 'transport.sourceUrl'
  | 'transport.sdp'
  | 'transport.flows'
  | 'packetIngest'
  | 'packetIngest.security'
  | 'packetIngest.sender'
  | 'packetIngest.group'
  | 'compressedFlows'
  | 'maxCid'
  | 'mbs'
  | 'mbs.operatingMode'
  | 'mbs.objectManifestUrl'
  | 'mbs.ingestBaseUrl'
  | 'mbs.distributionBaseUrl'
  | 'mbs.distributionOffset'
  | 'mbs.cleanUp';

export interface Fault {
  field: Field;
  /** What narrows it down: the index in a list, and a member that all faces spell alike. */
  within?: (number | string)[];
  /** In the field's words. It names no member of any face. */
  reason: string;
}

/** What the model's rules throw. A face catches it, and answers with its own name for the field. */
export class Refusal extends Problem {
  constructor(
    status: number,
    readonly fault: Fault,
  ) {
    super(status, `${fault.field}: ${fault.reason}`);
  }

  /** As a face answers it, which calls the field `name`. */
  named(name: string, within = this.fault.within ?? []): Problem {
    const whole = name + within.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
    const { reason } = this.fault;
    return new Problem(this.status, `${whole}: ${reason}`, [{ name: whole, reason }]);
  }
}

export function refuse(place: Field | [Field, ...(number | string)[]], reason: string, status = 400): Refusal {
  const [field, ...within] = typeof place === 'string' ? [place] : place;
  return new Refusal(status, { field, within, reason });
}
