// Says a distribution session in the words of the model.
import {
  FEC_SCHEMES,
  field,
  invalid,
  OPERATING_MODES,
  quote,
  rebased,
  type CommonConfig,
  type Delivery,
  type DistSessionRest,
  type Endpoint,
  type FecWish,
  type FileEntry,
  type IngestMode,
  type MbsChoices,
} from '@bmsc/model';
import {
  addressOf,
  asFolder,
  dscpOf,
  kbpsOf,
  MODE_NAMES,
  URN_OF_SCHEME,
  type DistSession,
  type ObjDistributionData,
  type PktDistributionData,
  type TunnelAddress,
} from './dist-session';
import { INGEST, OBJECTS, PULL_IDS } from './field-names';

/** The API does not say what the payloads are. */
const ONE_FLOW = 'v=0\nm=application 0 udp octet-stream';

const { MAX_URL_LENGTH } = field;

type PartOf<Union> = Union extends Delivery
  ? Pick<Union, 'type'> & { [Name in keyof Union]?: Partial<Union[Name]> }
  : never;

/** What the API says of a session. A member that is undefined is reset; one that is absent is not the API's to say. */
export interface Said {
  common: Pick<CommonConfig, 'paused' | 'tunnels' | 'bearer' | 'maxWireKbps' | 'maxDelayMs' | 'dscp' | 'fec' | 'mbs'>;
  delivery: PartOf<Delivery>;
  /** Empty unless single objects are pulled. */
  files: FileEntry[];
}

type Content = Pick<Said, 'delivery'> & { files?: FileEntry[]; manifest?: MbsChoices };

const endpointOf = (tunnel: TunnelAddress): Endpoint => ({ address: addressOf(tunnel), port: tunnel.portNumber });

function locate(objects: ObjDistributionData): FileEntry[] {
  const { objAcquisitionIdsPull: ids = [], objDistributionOperatingMode: mode } = objects;
  const [from, to] = [objects.objIngestBaseUrl, objects.objDistributionBaseUrl].map(
    (url) => url && new URL(asFolder(url)).href,
  );
  if (objects.objAcquisitionIdPush) throw invalid(`${OBJECTS}.objAcquisitionIdPush`, 'is for PUSH, not for PULL');
  if (to && !from) throw invalid(`${OBJECTS}.objDistributionBaseUrl`, 'needs objIngestBaseUrl, whose place it takes');
  if (ids.length === 0) throw invalid(PULL_IDS, 'is required for PULL');
  if (ids.length > 1 && mode !== 'SINGLE') {
    const what = mode === 'STREAMING' ? 'MPD or playlist' : 'object manifest';
    throw invalid(PULL_IDS, `must name one ${what} in ${mode} mode`);
  }
  return ids.map((id, index) => {
    const name = `${PULL_IDS}[${index}]`;
    const url = field.parseUrl(id, from)?.href;
    if (!url) throw invalid(name, `must be an absolute URL, or relative to objIngestBaseUrl, not ${quote(id)}`);
    if (!/^https?:/.test(url) || url.length > MAX_URL_LENGTH) {
      throw invalid(
        name,
        `must give an http:// or https:// URL of at most ${MAX_URL_LENGTH} characters, not ${quote(url)}`,
      );
    }
    if (from && to && url.startsWith(from)) return { url, ...rebased(url, from, to) };
    // An object manifest does not go on air itself, so it may lie anywhere.
    if (!to || mode === 'COLLECTION' || mode === 'CAROUSEL') return { url };
    throw invalid(name, 'must lie below objIngestBaseUrl, or objDistributionBaseUrl cannot apply');
  });
}

function streaming(ingest: IngestMode, { url, rebasedUrl, displayUrl = rebasedUrl }: Partial<FileEntry>): Content {
  const isHls = url !== undefined && /\.m3u8?$/i.test(new URL(url).pathname);
  const entryPoint = { mimeType: isHls ? 'application/vnd.apple.mpegurl' : 'application/dash+xml', url };
  const displayBaseUrl = displayUrl && new URL('.', displayUrl).href;
  return { delivery: { type: 'Application', ingest, entryPoint, displayBaseUrl } };
}

function pulled(objects: ObjDistributionData): Content {
  const { objDistributionOperatingMode: mode, objIngestBaseUrl: from, objDistributionBaseUrl: to } = objects;
  const located = locate(objects);
  if (mode === 'STREAMING') return streaming('pull', located[0]);
  const delivery = { type: 'Files', ingest: 'pull', displayBaseUrl: undefined } as const;
  if (mode === 'SINGLE') return { delivery, files: located };
  const bases = from && to && { ingestBaseUrl: asFolder(from), distributionBaseUrl: asFolder(to) };
  return { delivery, manifest: { objectManifestUrl: located[0].url, ...bases } };
}

function pushed(objects: ObjDistributionData, pushUrl: string | undefined): Content {
  const { objAcquisitionIdPush: id, objIngestBaseUrl: from, objDistributionBaseUrl: to } = objects;
  const name = `${OBJECTS}.objAcquisitionIdPush`;
  if (objects.objAcquisitionIdsPull) throw invalid(PULL_IDS, 'is for PULL, not for PUSH');
  if (from && from !== pushUrl) {
    throw invalid(`${OBJECTS}.objIngestBaseUrl`, 'is given by the MBSTF for PUSH; leave it out');
  }
  if (objects.objDistributionOperatingMode !== 'STREAMING') {
    if (id) throw invalid(name, 'is for STREAMING; in the other modes every pushed object is sent as it is');
    return { delivery: { type: 'Files', ingest: 'push', displayBaseUrl: to } };
  }
  if (!id || !/^[^/\\?#:]+\.[^/\\?#:.]+$/.test(id)) {
    throw invalid(name, 'must be the name under which the MPD or playlist is pushed, such as "live.mpd"');
  }
  const base = to ?? pushUrl;
  return streaming('push', { url: base && new URL(id, asFolder(base)).href });
}

function packets({ pktDistributionOperatingMode, pktIngestMethod, mbStfIngestAddr }: PktDistributionData): Content {
  const { afSsm, afEgressTunAddr } = mbStfIngestAddr;
  if ((pktIngestMethod === 'MULTICAST') !== (afSsm !== undefined)) {
    throw invalid(`${INGEST}.afSsm`, `${afSsm ? 'needs' : 'is required with'} pktIngestMethod MULTICAST`);
  }
  if (afSsm && afEgressTunAddr) throw invalid(`${INGEST}.afEgressTunAddr`, 'is for UNICAST; afSsm names the sender');
  const isProxy = pktDistributionOperatingMode === 'PACKET_PROXY';
  const sender = afSsm ? { ...afSsm.ssm.sourceIpAddr, portNumber: 0 } : afEgressTunAddr;
  return {
    delivery: {
      type: 'Transport-Mode',
      mode: isProxy ? 'proxy' : 'forward-only',
      sdp: isProxy ? ONE_FLOW : undefined,
      packetIngest: {
        security: 'none',
        sender: sender && { address: addressOf(sender), port: sender.portNumber || undefined },
        group: afSsm && endpointOf({ ...afSsm.ssm.destIpAddr, portNumber: afSsm.portNumber }),
      },
    },
  };
}

function contentOf({ objDistributionData: objects, pktDistributionData }: DistSession, pushUrl?: string): Content {
  if (objects) return objects.objAcquisitionMethod === 'PULL' ? pulled(objects) : pushed(objects, pushUrl);
  if (pktDistributionData) return packets(pktDistributionData);
  throw new Error('The schema admits no session without objects or packets.');
}

function fecOf({ fecInformation }: DistSession): FecWish {
  const { fecScheme, fecOverHead = 0 } = fecInformation ?? {};
  const scheme = FEC_SCHEMES.find((known) => URN_OF_SCHEME[known] === fecScheme) ?? 'none';
  if (scheme !== 'none') return { scheme, redundancyPercent: fecOverHead };
  if (fecOverHead > 0) {
    throw invalid('fecInformation.fecOverHead', 'must be 0 for Compact No-Code, which has no repair');
  }
  return { scheme, redundancyPercent: undefined };
}

/** A session has no `pushUrl` before it is stored. Until then, what depends on that is left out. */
export function toSession(wanted: DistSession, pushUrl?: string): Said {
  const { upTrafficFlowInfo: flow, dscpMarking } = wanted;
  const mode = wanted.objDistributionData?.objDistributionOperatingMode;
  if (wanted.maxDelay && mode && mode !== 'STREAMING') {
    throw invalid('maxDelay', 'is for packets and for STREAMING; other objects have no deadline');
  }
  const { delivery, files = [], manifest = {} } = contentOf(wanted, pushUrl);
  const { objectManifestUrl, ingestBaseUrl, distributionBaseUrl } = manifest;
  const operatingMode = OPERATING_MODES.find((known) => MODE_NAMES[known] === mode);
  const common = {
    paused: wanted.distSessionState !== 'ACTIVE',
    tunnels: [wanted.mbUpfTunAddr, wanted.mbmsGwTunAddr].flatMap((tunnel) => (tunnel ? [endpointOf(tunnel)] : [])),
    bearer: { address: flow && addressOf(flow.destIpAddr), port: flow?.portNumber },
    maxWireKbps: kbpsOf(wanted.mbr),
    maxDelayMs: wanted.maxDelay,
    dscp: dscpMarking ? dscpOf(dscpMarking) : undefined,
    fec: fecOf(wanted),
    mbs: { operatingMode, objectManifestUrl, ingestBaseUrl, distributionBaseUrl },
  };
  return { common, delivery, files };
}

export function restOf({ distSessionId, distSessionState, objDistributionData }: DistSession): DistSessionRest {
  const pulls = objDistributionData?.objAcquisitionMethod === 'PULL' ? objDistributionData : undefined;
  const { objIngestBaseUrl, objDistributionBaseUrl } = pulls ?? {};
  return { distSessionId, established: distSessionState === 'ESTABLISHED', objIngestBaseUrl, objDistributionBaseUrl };
}
