// Maps what a provider can choose of a session to the model and back.
import {
  invalid,
  quote,
  read,
  type Delivery,
  type SessionChange,
  type SessionConfig,
  type SessionType,
} from '@bmsc/model';
import { xmbName } from '../field-names';
import { applicationSession, readApplication, writeApplication } from './application';
import { readFec } from './fec';
import { filesSession, readFiles, writeFiles } from './files';
import { readCompressedFlow, writeCompressedFlow } from './header-compression';
import { readQos, writeQos } from './mc-extension';
import { readMbs, writeMbs } from './own/mbs';
import { readOnDemand, writeOnDemand } from './own/on-demand';
import { readReceptionReporting, readRepair, writeReceptionReporting, writeRepair } from './own/procedures';
import { readCaching, readFilter, writeCaching, writeFilter } from './own/reception';
import { readSchedule, writeSchedule } from './own/schedule';
import { readQoeMetric, writeQoeMetric } from './qoe';
import type { SessionPatch, SessionView } from './schema';
import { readSessionUrl, sessionPath } from './session-url';
import { readStreaming, streamingSession, writeStreaming } from './streaming';
import { readTransport, transportModeSession, writeTransport } from './transport';

/** Refuses what the type's variant has no place for. What only steers packets is dropped with a change of type. */
function checkApplicable({ 'x-bmsc': own }: SessionView, type: SessionType, patch: SessionPatch): void {
  const sendsObjects = type === 'Files' || type === 'Application';
  const ofPackets = `is for packet sessions, and this session's type is ${quote(type)}`;
  const gzip = own['content-encoding'] === 'gzip';
  const unconvertible =
    "cannot apply to an Application session: its manifests state each representation's codec, size and timing, which a conversion would make untrue. Send the stream to a packet session";
  const faults = [
    ['packetIngest', sendsObjects && patch['x-bmsc']?.ingest, ofPackets],
    ['compressedFlows', sendsObjects && patch['header-compression']?.length, ofPackets],
    ['maxCid', sendsObjects && patch['max-cid'], ofPackets],
    ['caching', !sendsObjects && own.caching, 'is for Files and Application sessions: packets are not cached'],
    [
      'contentEncoding',
      !sendsObjects && gzip && patch['x-bmsc']?.['content-encoding'],
      'is for sessions that send files',
    ],
    [
      'contentEncoding',
      type === 'Application' && gzip,
      'is not supported for Application sessions, whose media is compressed',
    ],
    ['transcode', type === 'Application' && own.transcode, unconvertible],
    ['onDemand', type !== 'Application' && own['on-demand'], 'needs an Application session with unicast-delivery'],
  ] as const;
  for (const [field, holds, reason] of faults) if (holds) throw invalid(xmbName(field), reason);
  const [mode, carousel] = [patch['x-bmsc']?.mbs?.['operating-mode'], patch['files-session']?.['carousel-mode']];
  if (mode && carousel && mode !== 'streaming' && (mode === 'carousel') === (carousel === 'none')) {
    const reason = `${quote(mode)} disagrees with files-session.carousel-mode; give one of the two`;
    throw invalid(xmbName('mbs.operatingMode'), reason);
  }
}

function readDelivery(view: SessionView, type: SessionType): Delivery {
  const own = view['x-bmsc'];
  const { transcode } = own;
  const caching = own.caching && readCaching(own.caching);
  const packets = {
    packetIngest: own.ingest ?? { security: 'dtls' },
    compressedFlows: view['header-compression']?.map(readCompressedFlow) ?? [],
    maxCid: view['max-cid'],
    transcode,
  };
  switch (type) {
    case 'Files': {
      const files = readFiles(view['files-session'] ?? read(filesSession, {}));
      return { ...files, contentEncoding: own['content-encoding'], caching, transcode };
    }
    case 'Application': {
      const application = readApplication(view['application-session'] ?? read(applicationSession, {}));
      return { ...application, onDemand: own['on-demand'] && readOnDemand(own['on-demand']), caching };
    }
    case 'Streaming':
      return { ...readStreaming(view['streaming-session'] ?? read(streamingSession, {})), ...packets };
    case 'Transport-Mode':
      return { ...readTransport(view['transport-mode-session'] ?? read(transportModeSession, {})), ...packets };
  }
}

/** `view` is the stored session with `patch` laid over it. */
export function readChoices(
  view: SessionView,
  type: SessionType,
  patch: SessionPatch,
  defaultProfile: SessionConfig['profile'],
): SessionChange['config'] {
  checkApplicable(view, type, patch);
  const own = view['x-bmsc'];
  return {
    ...readDelivery(view, type),
    label: own.label,
    announceSeconds: view['service-announcement-start-time'],
    ...readSchedule(own),
    paused: own.paused,
    payloadKbps: view['max-ingest-bitrate'] || undefined,
    maxWireKbps: own['max-wire-bitrate'],
    maxDelayMs: view['max-delay'] < 0 ? undefined : view['max-delay'],
    places: view['geographical-area'],
    qos: view['mc-extension'] && readQos(view['mc-extension']),
    shareable: view['resource-sharing-ind'],
    sharesWith: readSessionUrl(view['resource-sharing-id'] ?? ''),
    bearer: own.bearer,
    alternativeTmgis: unlessEmpty(own['alternative-tmgis']),
    fec: readFec(view, patch),
    noCodeBlockSymbols: own['no-code-block-symbols'],
    profile: own.profile ?? defaultProfile,
    untypedPlaylists: own['untyped-playlists'],
    dscp: own.dscp,
    channel: own.channel,
    outputs: own.outputs,
    tunnels: own.tunnels ?? [],
    groupIds: view['group-ids'],
    filter: own.filter && readFilter(own.filter),
    repair: own.repair && readRepair(own.repair),
    receptionReporting: own['reception-reporting'] && readReceptionReporting(own['reception-reporting']),
    qoeMetrics: view['qoe-reporting-configuration']?.map(readQoeMetric) ?? [],
    mbs: own.mbs && readMbs(own.mbs),
  };
}

const unlessEmpty = <Item>(list: Item[] | undefined): Item[] | undefined => (list?.length ? list : undefined);

/** The resource with nothing in it that the BM-SC has derived. */
export function writeChoices(config: SessionConfig): SessionView {
  return {
    'session-start': config.startSeconds,
    'session-stop': config.stopSeconds ?? undefined,
    'max-ingest-bitrate': config.payloadKbps ?? 0,
    'max-delay': config.maxDelayMs ?? -1,
    'service-announcement-start-time': config.announceSeconds,
    'geographical-area': config.places,
    'qoe-reporting-configuration': unlessEmpty(config.qoeMetrics.map(writeQoeMetric)),
    'session-type': config.type,
    'max-cid': config.maxCid,
    'header-compression': unlessEmpty(config.compressedFlows?.map(writeCompressedFlow)),
    fec: config.fec.sdp,
    'resource-sharing-ind': config.shareable,
    'resource-sharing-id': config.sharesWith && sessionPath(config.sharesWith),
    'transport-mode-session': config.type === 'Transport-Mode' ? writeTransport(config) : undefined,
    'streaming-session': config.type === 'Streaming' ? writeStreaming(config) : undefined,
    'application-session': config.type === 'Application' ? writeApplication(config) : undefined,
    'files-session': config.type === 'Files' ? writeFiles(config) : undefined,
    'group-ids': config.groupIds,
    'mc-extension': config.qos && writeQos(config.qos),
    'x-bmsc': {
      label: config.label,
      bearer: config.bearer,
      'alternative-tmgis': config.alternativeTmgis,
      fec: { scheme: config.fec.scheme, redundancy: config.fec.redundancyPercent },
      'no-code-block-symbols': config.noCodeBlockSymbols,
      profile: config.profile,
      'content-encoding': config.contentEncoding ?? 'identity',
      channel: config.channel,
      repair: config.repair && writeRepair(config.repair),
      'reception-reporting': config.receptionReporting && writeReceptionReporting(config.receptionReporting),
      outputs: config.outputs,
      tunnels: unlessEmpty(config.tunnels),
      'max-wire-bitrate': config.maxWireKbps,
      'untyped-playlists': config.untypedPlaylists,
      dscp: config.dscp,
      ...writeSchedule(config),
      paused: config.paused,
      'on-demand': config.onDemand && writeOnDemand(config.onDemand),
      filter: config.filter && writeFilter(config.filter),
      caching: config.caching && writeCaching(config.caching),
      transcode: config.transcode,
      ingest: config.packetIngest,
      mbs: config.mbs && writeMbs(config.mbs),
    },
  };
}
