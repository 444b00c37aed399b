// Writes the multicast gateway configuration of DVB-MABR (ETSI TS 103 769), by its schema of 2019.
import { FEC_ENCODING_IDS, type FluteSessionDescription } from '@bmsc/sdp';
import { element, writeXml, type XmlNode } from '@bmsc/xml';

export const MABR_CONTENT_TYPE = 'application/xml+dvb-mabr-session-configuration';
/** Of the configuration's own FLUTE session. The schema has no TSI 0. */
export const MABR_TSI = 1;

const NAMESPACES = {
  xmlns: 'urn:dvb:metadata:MulticastSessionConfiguration:2019',
  'xmlns:xsi': 'http://www.w3.org/2001/XMLSchema-instance',
};
const FLUTE = {
  protocolIdentifier: 'urn:dvb:metadata:cs:MulticastTransportProtocolCS:2019:FLUTE',
  protocolVersion: 1,
};

/** A representation or a media playlist that is on air. */
export type MabrComponent =
  | { format: 'dash'; periodId: string; adaptationSetId: number; representationId: string }
  | { format: 'hls'; playlistUrl: string };

export interface MabrManifest {
  url: string;
  contentType: string;
  /** Empty until the manifest has been read. */
  components: MabrComponent[];
}

/** One FLUTE session, which carries a presentation with all its components. */
export interface MabrSession extends Pick<
  FluteSessionDescription,
  'id' | 'source' | 'address' | 'port' | 'tsi' | 'bitrateKbps' | 'startSeconds' | 'stopSeconds' | 'fec'
> {
  serviceId: string;
  manifests: MabrManifest[];
  /** The silence after which a gateway may take the session for ended. */
  idleTimeoutMs: number;
}

/** The sessions of a service form one `MulticastSession`. */
export function writeGatewayConfiguration(sessions: MabrSession[]): string {
  const byService = new Map<string, MabrSession[]>(sessions.map(({ serviceId }) => [serviceId, []]));
  for (const session of sessions) byService.get(session.serviceId)?.push(session);
  const services = [...byService].map(([serviceIdentifier, own]) =>
    element('MulticastSession', { serviceIdentifier }, [...own.flatMap(locators), ...own.map(transportSession)]),
  );
  return writeXml(element('MulticastGatewayConfiguration', NAMESPACES, services));
}

const manifestIdOf = ({ id }: MabrSession, place: number): string => `manifest-${id}-${place + 1}`;

function locators(session: MabrSession): XmlNode[] {
  return session.manifests.map(({ url, contentType }, place) =>
    element('PresentationManifestLocator', { manifestId: manifestIdOf(session, place), contentType }, url),
  );
}

function transportSession(session: MabrSession): XmlNode {
  const { id, startSeconds, stopSeconds, tsi, fec } = session;
  const attributes = {
    id: `session-${id}`,
    // The time point of MPEG-7 has neither decimals nor a Z.
    start: new Date(startSeconds * 1000).toISOString().replace(/\.\d+Z$/, '+00:00'),
    duration: stopSeconds === null ? undefined : `PT${stopSeconds - startSeconds}S`,
    transmissionMode: 'resource',
    sessionIdleTimeout: session.idleTimeoutMs,
  };
  const overheadPercent = Math.round(fec.redundancyPercent);
  return element('MulticastTransportSession', attributes, [
    element('TransportProtocol', FLUTE),
    element('EndpointAddress', {}, [
      element('NetworkSourceAddress', {}, session.source),
      element('NetworkDestinationGroupAddress', {}, session.address),
      element('TransportDestinationPort', {}, session.port),
      // The schema spells it so.
      tsi > 0 && element('MediaTransportSessionIdentfier', {}, tsi),
    ]),
    element('BitRate', { maximum: Math.ceil(session.bitrateKbps * 1000) }),
    overheadPercent > 0 &&
      element('ForwardErrorCorrectionParameters', {}, [
        element('SchemeIdentifier', {}, `urn:ietf:rmt:fec:encoding:${FEC_ENCODING_IDS[fec.scheme]}`),
        element('OverheadPercentage', {}, overheadPercent),
      ]),
    ...session.manifests.flatMap(({ components }, place) =>
      // The schema asks for at least one.
      (components.length > 0 ? components.map(identityOf) : [WHOLE_PRESENTATION]).map((identity) =>
        element('ServiceComponentIdentifier', { ...identity, manifestIdRef: manifestIdOf(session, place) }),
      ),
    ),
  ]);
}

const WHOLE_PRESENTATION = { 'xsi:type': 'GenericComponentIdentifierType', componentIdentifier: 'presentation' };

function identityOf(component: MabrComponent): XmlNode['attributes'] {
  if (component.format === 'hls') {
    return { 'xsi:type': 'HLSComponentIdentifierType', mediaPlaylistLocator: component.playlistUrl };
  }
  return {
    'xsi:type': 'DASHComponentIdentifierType',
    periodIdentifier: component.periodId,
    adaptationSetIdentifier: component.adaptationSetId,
    // DASH allows no white space in it either, and one provider's fault must not spoil the whole document.
    representationIdentifier: component.representationId.replace(/[\s\p{Z}]/gu, ''),
  };
}
