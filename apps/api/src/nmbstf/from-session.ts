// Reads a session of the model as a distribution session, so that what was changed over xMB shows here too.
import { mbsOf, type DistSessionRest, type ListedProgress, type SessionDetails } from '@bmsc/model';
import {
  asFolder,
  ipAddr,
  MODE_NAMES,
  URN_OF_SCHEME,
  type DistSession,
  type DistSessionView,
  type ObjDistributionData,
  type PktDistributionData,
  type TunnelAddress,
} from './dist-session';

/** As much of a session as this API can show. */
export type Shown = Pick<SessionDetails, 'state' | 'config' | 'fec' | 'pushUrl' | 'ingestAt'> & {
  bearer: Pick<SessionDetails['bearer'], 'address' | 'port' | 'wireKbps'>;
  listedFiles?: Pick<ListedProgress, 'entry'>[];
};

function tunnelOf({ address, port = 0 }: { address: string; port?: number }): TunnelAddress {
  return { ...ipAddr(address), portNumber: port };
}

function relativeTo(base: string | undefined, url: string): string {
  const folder = base && new URL(asFolder(base)).href;
  const rest = folder && url.startsWith(folder) ? url.slice(folder.length) : '';
  return rest && URL.canParse(rest, folder) && new URL(rest, folder).href === url ? rest : url;
}

function objectsOf(
  { config, pushUrl, listedFiles = [] }: Shown,
  rest: DistSessionRest,
): ObjDistributionData | undefined {
  if (config.type !== 'Files' && config.type !== 'Application') return undefined;
  const mbs = mbsOf(config);
  const objDistributionOperatingMode = MODE_NAMES[mbs?.operatingMode ?? 'single'];
  const entry = config.entryPoint?.url;
  if (config.ingest === 'push') {
    const base = entry ? new URL('.', entry).href : config.displayBaseUrl;
    return {
      objDistributionOperatingMode,
      objAcquisitionMethod: 'PUSH',
      objAcquisitionIdPush: entry ? new URL(entry).pathname.split('/').at(-1) : undefined,
      objIngestBaseUrl: pushUrl,
      objDistributionBaseUrl: base && base !== pushUrl ? base : undefined,
    };
  }
  const { objIngestBaseUrl, objDistributionBaseUrl } = rest;
  const only = entry || mbs?.objectManifestUrl;
  const urls = only ? [only] : listedFiles.map((file) => file.entry.url);
  return {
    objDistributionOperatingMode,
    objAcquisitionMethod: 'PULL',
    objAcquisitionIdsPull: urls.length > 0 ? urls.map((url) => relativeTo(objIngestBaseUrl, url)) : undefined,
    objIngestBaseUrl,
    objDistributionBaseUrl,
  };
}

function packetsOf({ config, ingestAt }: Shown, ownAddress: string | undefined): PktDistributionData {
  const { sender, group } = config.packetIngest ?? {};
  const { ports = [] } = ingestAt ?? {};
  const forwards = config.mode === 'forward-only';
  const pktDistributionOperatingMode = forwards ? 'PACKET_FORWARD_ONLY' : 'PACKET_PROXY';
  if (group) {
    const ssm = sender && { sourceIpAddr: ipAddr(sender.address), destIpAddr: ipAddr(group.address) };
    const afSsm = ssm && { ssm, portNumber: group.port };
    return { pktDistributionOperatingMode, pktIngestMethod: 'MULTICAST', mbStfIngestAddr: { afSsm } };
  }
  const own = ownAddress && ports.length > 0 ? tunnelOf({ address: ownAddress, port: ports[0] }) : undefined;
  const mbStfIngestAddr = {
    afEgressTunAddr: sender && tunnelOf(sender),
    [forwards ? 'mbStfIngressTunAddr' : 'mbStfListenAddr']: own,
  };
  return { pktDistributionOperatingMode, pktIngestMethod: 'UNICAST', mbStfIngestAddr };
}

/** With the write-only properties, as a patch sees it. `ownAddress` is that of the host which takes packets. */
export function fromSession(session: Shown, rest: DistSessionRest, ownAddress?: string): DistSession {
  const { state, config, bearer, fec } = session;
  const { dscp, maxDelayMs } = config;
  const isWaiting = state === 'Session Announced' && rest.established;
  const objDistributionData = objectsOf(session, rest);
  const [mbUpfTunAddr, mbmsGwTunAddr] = config.tunnels.map(tunnelOf);
  return {
    distSessionId: rest.distSessionId,
    distSessionState: state === 'Session Active' ? 'ACTIVE' : isWaiting ? 'ESTABLISHED' : 'INACTIVE',
    mbUpfTunAddr,
    mbmsGwTunAddr,
    upTrafficFlowInfo: { destIpAddr: ipAddr(bearer.address), portNumber: bearer.port },
    mbr: `${Math.ceil(config.maxWireKbps ?? bearer.wireKbps)} Kbps`,
    // The delay of a Files session can be set over xMB only, and shown here it would fail every patch.
    maxDelay: maxDelayMs && config.type !== 'Files' ? Math.ceil(maxDelayMs) : undefined,
    dscpMarking: dscp === undefined ? undefined : `${(dscp << 2).toString(16).toUpperCase().padStart(2, '0')}FC`,
    objDistributionData,
    pktDistributionData: objDistributionData ? undefined : packetsOf(session, ownAddress),
    fecInformation:
      fec.scheme === 'none' ? undefined : { fecScheme: URN_OF_SCHEME[fec.scheme], fecOverHead: fec.redundancyPercent },
  };
}

/** An answer has no write-only property. */
export function showDistSession(session: DistSession): DistSessionView {
  const {
    distSessionId,
    distSessionState,
    objDistributionData,
    pktDistributionData: packets,
    fecInformation,
  } = session;
  const { mbStfIngressTunAddr, mbStfListenAddr } = packets?.mbStfIngestAddr ?? {};
  const pktDistributionData = packets && { ...packets, mbStfIngestAddr: { mbStfIngressTunAddr, mbStfListenAddr } };
  return { distSessionId, distSessionState, objDistributionData, pktDistributionData, fecInformation };
}
