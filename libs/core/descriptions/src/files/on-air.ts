// How a session and its files look on the wire.
import { type OutputSettings, packetLimits } from '@bmsc/bearer';
import type { FecChoice, ObjectDescription, WireFormat } from '@bmsc/flute';
import type { Content, DeliveryObject, SessionConfig } from '@bmsc/model';
import type { Settings } from '@bmsc/runtime';
import { type BearerDescription, writeFluteSdp } from '@bmsc/sdp';
import type { BearerRow, ServiceRow, SessionRow } from '@bmsc/store';
import { withSegment } from '@bmsc/transcoding';
import { sourceAddress } from '@bmsc/udp';
import { qoeRequestOf } from './procedures';

const SERVICE_TYPES = { mbms: undefined, 'mbs-broadcast': 'broadcast', 'mbs-multicast': 'multicast' } as const;

/** The default outputs if no names are given. A name that the operator has since removed is passed over. */
export function outputsOf(names: string[] | undefined, { outputs, defaultOutputs }: Settings): OutputSettings[] {
  return [...new Set(names ?? defaultOutputs)].flatMap((name) => (Object.hasOwn(outputs, name) ? [outputs[name]] : []));
}

/** A session's own tunnels take the place of the default outputs. */
export function sessionOutputs({ outputs, tunnels }: SessionConfig, settings: Settings): OutputSettings[] {
  const own = tunnels.map((tunnel) => ({ type: 'tunnel' as const, ...tunnel }));
  return [...outputsOf(outputs ?? (own.length > 0 ? [] : undefined), settings), ...own];
}

export function wireFormat(address: string, fec: FecChoice, config: SessionConfig, settings: Settings): WireFormat {
  const { maxPacketSize, overheadBytes } = packetLimits(settings.mtu, {
    address,
    outputs: sessionOutputs(config, settings),
  });
  return { fec, profile: config.profile, maxPacketSize, ipOverheadBytes: overheadBytes };
}

export type FetchedFile = DeliveryObject & { content: Content; contentType: string };

/** The file as receivers get it. What the provider's own server offers is not that, once it has been converted. */
export function asSent<File extends DeliveryObject>(file: File): File {
  if (!file.transcoded) return file;
  const { content, contentType, segment } = file.transcoded;
  const entry = file.entry && { ...file.entry, byteRange: false, unicastAvailable: false, etag: undefined };
  return { ...file, content, contentType, entry, location: withSegment(file.location, segment), transcoded: null };
}

/** The bytes that go on air. */
export const sentContent = ({ encoded, transcoded, content }: FetchedFile): Content =>
  encoded ?? transcoded?.content ?? content;

export function describeObject(file: FetchedFile, toi: number): ObjectDescription {
  const { location, contentType, content, encoded } = asSent(file);
  return {
    toi,
    contentLocation: location,
    contentType,
    contentLength: content.size,
    transferLength: (encoded ?? content).size,
    contentMd5: (encoded ?? content).md5,
    ...(encoded && { contentEncoding: 'gzip' }),
  };
}

export function sessionSdp(service: ServiceRow, session: SessionRow, bearer: BearerRow, settings: Settings): string {
  return writeFluteSdp({ ...describeBearer(service, session, bearer, settings), tsi: session.tsi, fec: session.fec });
}

export function describeBearer(
  service: ServiceRow,
  session: SessionRow,
  bearer: BearerRow,
  settings: Settings,
): BearerDescription {
  return {
    name: service.config.names[0] ?? service.uri,
    id: session.id,
    version: session.version + service.version,
    source: sourceAddress(bearer.address, settings.interface),
    address: bearer.address,
    port: bearer.port,
    ttl: settings.ttl,
    tmgi: bearer.tmgi,
    alternativeTmgis: session.config.alternativeTmgis,
    bitrateKbps: bearer.wireKbps,
    startSeconds: session.config.startSeconds,
    stopSeconds: session.config.stopSeconds,
    profile: session.config.profile,
    qoe: qoeRequestOf(session, settings),
    serviceType: SERVICE_TYPES[service.config.system],
  };
}
