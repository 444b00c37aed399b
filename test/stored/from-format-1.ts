// Says what a release of format 1 answered in today's names. It shares nothing with the migration, and so checks it.
import type { Facts } from './fixture';

const FEATURES_SINCE = ['ResourceSharing', 'SaProfile', 'FileRepair'];
const COARSE_STATUS: Record<string, string> = {
  fetching: 'pending',
  preparing: 'fetched',
  'in transmission queue': 'prepared',
};
const REPORT_TYPES: Record<string, string> = {
  reception: 'File reception report',
  qoe: 'QoE report',
  consumption: 'Consumption report',
};
const MESSAGE_NAMES: Record<string, string> = {
  NetworkIsDown: 'network-is-down',
  ServiceBadlyConfigured: 'service-badly-configured',
  SessionBadlyConfigured: 'session-badly-configured',
  IncomingBitrateExceedSessionCapacity: 'incoming-bitrate-exceed-session-capacity',
  NoIncomingData: 'no-incoming-data',
  QoEReportAvailable: 'qoe-report-available',
  ConsumptionReportsAvailable: 'consumption-reports-available',
  ReceptionReportsAvailable: 'reception-reports-available',
  ServiceAnnouncementChange: 'service-announcement-change',
  SessionStateChange: 'session-state-change',
  DeliveryModeChange: 'delivery-mode-change',
  FileReadyForTransmission: 'file-ready-for-transmission',
  FileDownloadStarted: 'file-download-started',
  FileSuccessfullySent: 'file-successfully-sent',
  FileFetchError: 'file-fetch-error',
};

const dateTime = (seconds?: number) => seconds && new Date(seconds * 1000).toISOString().replace('.000', '');

const propertyPath = (path: string) =>
  path
    .replace('file-session', 'files-session')
    .replace('.access-url', '.session-description-access-url')
    .replace(/\.session-description$/, '');

function service(old: any, xmb: string) {
  const { enabled, ...reporting } = old['consumption-reporting-configuration'];
  const { features } = old['x-bmsc'];
  // Only a service that did not negotiate had all nine.
  const hadAll = features.length === 9;
  return {
    ...old,
    'consumption-reporting-configuration': enabled ? reporting : undefined,
    'pull-notification-url': `${xmb}/notifications?service=${old.id}`,
    'x-bmsc': {
      ...old['x-bmsc'],
      features: [...(hadAll ? features.toSpliced(8, 0, 'GroupContentDelivery') : features), ...FEATURES_SINCE],
    },
  };
}

const withoutQuery = (url: string) => url.replace(/[?#].*/, '');

function file({ 'file-status': status, ...old }: any) {
  const outputs = old['x-bmsc']?.outputs?.map(withoutQuery);
  return { ...old, 'file-status': COARSE_STATUS[status] ?? status, 'x-bmsc': { ...old['x-bmsc'], status, outputs } };
}

/** An object manifest has no display URLs: the BM-SC had made them, with the queries of its locators. */
function listedFile({ etag, 'file-repetition': repetition, ...old }: any, isOfObjectManifest: boolean) {
  const displayUrl = (!isOfObjectManifest && old['file-display-url']) || undefined;
  const url = old['file-display-url'] || old['file-url'];
  const losesQuery = !displayUrl && url.includes('?');
  const shown = file(old);
  return {
    ...shown,
    'file-display-url': displayUrl,
    'e-tag': etag,
    'file-repeatition-duration': repetition,
    'file-earliest-fetch-time': dateTime(old['file-earliest-fetch-time']),
    'file-latest-fetch-time': dateTime(old['file-latest-fetch-time']),
    'target-reception-completion-time': dateTime(old['target-reception-completion-time']),
    ...(losesQuery && { 'byte-range': undefined, 'unicast-availability': undefined }),
    'x-bmsc': { ...shown['x-bmsc'], location: displayUrl ?? encodeURI(withoutQuery(url).replace(/(?<=\/\/).*@/, '')) },
  };
}

function transport(old: any, announcementMode: string, onAir?: string) {
  const delivery = old['delivery-session-description-parameters'];
  const {
    type,
    'access-url': url,
    'user-plane-parameters': parameters,
  } = old['userplane-session-description-parameters'];
  const { 'session-description': sdp, flows } = parameters;
  return {
    'session-announcement-mode': announcementMode,
    'userplane-delivery-mode-configuration': old['userplane-delivery-mode-configuration'],
    'userplane-session-description-parameters': {
      'session-description-type': type,
      'session-description-access-url': url,
      'user-plane-parameters': flows.length > 0 ? JSON.stringify({ 'session-description': sdp, flows }) : sdp,
    },
    'delivery-session-description-parameters': JSON.stringify(delivery && { ...delivery, sdp: onAir }),
  };
}

/** The recorded sessions of the provider, oldest first, with their services' paths. */
type Recorded = { path: string; view: any }[];

/** Where the owner of a bearer has been deleted, its sessions name the oldest of them, as that one does itself. */
function sharing({ id, 'sharing-id': sharingId }: any, recorded: Recorded, xmb: string) {
  if (!sharingId) return { 'resource-sharing-ind': false };
  const [{ path, view: oldest }, ...others] = recorded.filter(({ view }) => view['sharing-id'] === sharingId);
  if (id === oldest.id && (oldest['get-sharing-id'] || others.length === 0)) return { 'resource-sharing-ind': true };
  return { 'resource-sharing-ind': false, 'resource-sharing-id': `${xmb}${path}/sessions/${oldest.id}` };
}

/** The FEC attributes now stand as TS 26.346 8.3.1.8 has them, and header compression is announced (8B.4.2). */
function packetSdp(old: string, isCompressed: boolean) {
  const sdp = isCompressed ? old.replace(/^a=source-filter.*\r\n/m, '$&a=3gpp-rohc:1\r\n') : old;
  const [oti] = /^a=FEC-OTI.*\r\n/m.exec(sdp) ?? [];
  if (!oti) return sdp;
  const [kbps, percent] = [/b=AS:(\d+)/, /redundancy-level=(\d+)/].map((pattern) => Number(pattern.exec(sdp)![1]));
  return sdp
    .replace(/^a=FEC(-OTI-extension)?:.*\r\n/gm, '')
    .replace(/^a=FEC-declaration.*\r\n/gm, `$&${oti}a=FEC:0\r\n`)
    .replace(/MBMS-REPAIR.*\r\nc=.*\r\n/, `$&b=AS:${Math.ceil((kbps * percent) / (100 + percent))}\r\n`)
    .replace(' UDP/MBMS-FEC ', ' FEC/UDP ');
}

function session(old: any, ofService: any, recorded: Recorded, xmb: string) {
  const {
    'file-session': files,
    'transport-mode-session': transportMode,
    'qoe-reporting-configuration': qoe,
    'header-compression': compression,
    'qos-information': qos,
    tmgi,
    'x-bmsc': own,
    ...rest
  } = old;
  const { manifest } = own;
  const sdp = own.sdp && packetSdp(own.sdp, compression?.length > 0);
  const url = `${xmb}/services/${ofService.id}/sessions/${old.id}`;
  return {
    ...rest,
    id: String(old.id),
    'session-stop': old['session-stop'] ?? undefined,
    'qoe-report-url': `${url}/reports?type=qoe`,
    'qoe-reporting-configuration': qoe?.metrics.map((name: string) => ({
      'metric-name': name,
      'reporting-interval': qoe['reporting-interval'],
      'sample-percentage': qoe['sample-percentage'],
    })),
    'header-compression': compression?.map(({ address, ...flow }: any) => ({
      ...flow,
      [address?.includes(':') ? 'ipv6addr' : 'ipv4addr']: address,
    })),
    'sa-file-url': files || ofService['service-announcement-mode'] === 'SACH' ? undefined : `${url}/sa-file`,
    'group-ids': [],
    'get-sharing-id': undefined,
    'sharing-id': undefined,
    ...sharing(old, recorded, xmb),
    'mc-extension': qos && {
      gbr: qos.gbr,
      qci: qos.qci,
      'arp-priority-level': qos.arp,
      'arp-pre-emption-capability': false,
      'arp-pre-emption-vulnerability': true,
      tmgi,
    },
    'files-session': files && {
      ...files,
      'file-list': files['file-list'].map((one: any) => listedFile(one, Boolean(own.mbs?.['object-manifest-url']))),
    },
    'transport-mode-session': transportMode && transport(transportMode, ofService['service-announcement-mode'], sdp),
    'x-bmsc': {
      ...own,
      sdp,
      missing: own.missing.map(propertyPath),
      manifest: manifest && {
        ...manifest,
        'file-status': COARSE_STATUS[manifest['file-status']] ?? manifest['file-status'],
      },
      'pushed-files': own['pushed-files']?.map(file),
      'pushed-file-count': own['pushed-files']?.length,
      recurrence: own.mbs?.recurrence,
      overrides: own.mbs?.overrides,
      paused: own.paused ?? false,
      preempted: false,
    },
  };
}

/** No notification of a fixture has aged out, so a session's first change is from idle. */
function notifications(all: any[]) {
  const stateOf = new Map<string, string>();
  return all.map(({ id, 'message-class': messageClass, 'message-name': name, 'message-information': old }) => {
    const information = {
      date: old.date,
      source: old.source.replace('.', ':'),
      'from-state': old.sessionState && (stateOf.get(old.source) ?? 'Session Idle'),
      'to-state': old.sessionState,
      'bad-or-missing-parameters': old.badOrMissingParameters?.map(propertyPath).join(','),
      'incoming-bit-rate': old.incomingBitRate,
      'file-url': old.fileUrl,
      'file-size': old.fileSize,
      'transmission-size': old.transmissionSize,
      'http-error-code': old.httpErrorCode,
      'delivery-mode': old.deliveryMode,
      audience: old.audience,
      reason: old.reason,
    };
    if (old.sessionState) stateOf.set(old.source, old.sessionState);
    return {
      id: String(id),
      'notification-res-id': String(id),
      'message-class': messageClass,
      'message-name': MESSAGE_NAMES[name],
      'message-information': Object.fromEntries(
        Object.entries(information).map(([key, value]) => [key, value?.toString()]),
      ),
    };
  });
}

function report(old: any, xmb: string) {
  return {
    ...old,
    id: String(old.id),
    'report-res-id': String(old.id),
    'report-type': REPORT_TYPES[old['report-type']],
    'report-starttime': dateTime(old['report-starttime']),
    'report-endtime': dateTime(old['report-endtime']),
    'report-url': `${xmb}/reports/${old.id}/document`,
    report: old.report.replace(/ (clientId|deviceId)="[^"]*"/g, '').replace(/<locationECGI>.*/, '<locationSAI/>'),
  };
}

function answers(byPath: Record<string, any>, xmb: string) {
  const recorded = Object.entries(byPath)
    .filter(([path]) => path.endsWith('/sessions'))
    .flatMap(([path, views]) => views.map((view: any) => ({ path: path.replace('/sessions', ''), view })))
    .sort((a, b) => a.view.id - b.view.id);
  const translate = (path: string, old: any) => {
    const [, collection, id, part] = path.split(/[/?]/);
    if (collection === 'notifications') return notifications(old);
    if (collection === 'reports') return old.map((one: any) => report(one, xmb));
    if (!id) return old.map((one: any) => service(one, xmb));
    if (!part) return service(old, xmb);
    if (part !== 'sessions') return old;
    const ofService = byPath[`/services/${id}`] ?? byPath['/services'][0];
    return old.map((one: any) => session(one, ofService, recorded, xmb));
  };
  return Object.fromEntries(Object.entries(byPath).map(([path, old]) => [path, translate(path, old)]));
}

export function fromFormat1(facts: Facts): Facts {
  const xmb = `${facts.roots.api}/xmb/v1.0`;
  return {
    ...facts,
    xmb: answers(facts.xmb, xmb),
    xmbOfUser: answers(facts.xmbOfUser, xmb),
    carousels: facts.carousels.map(({ path, files }) => ({
      path,
      files: files.map((one) => ({ ...one, location: withoutQuery(one.location) })),
    })),
  };
}
