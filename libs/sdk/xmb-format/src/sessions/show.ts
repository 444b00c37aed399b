// Writes a session as a provider reads it: its choices, with what the BM-SC has derived.
import { announcerOf, DEFAULT_QOS, hasSaFile, mbsOf, type SessionDetails } from '@bmsc/model';
import { xmbName } from '../field-names';
import { writeAnnouncer } from '../services/announcement-mode';
import { writeChoices } from './choices';
import { showListedFile, shownStatus, showPushedFile } from './file-list';
import { writeQos } from './mc-extension';
import { writeMbs } from './own/mbs';
import { writeReceptionReporting, writeRepair } from './own/procedures';
import { withoutKey } from './own/transcode';
import type { SessionView } from './schema';
import { sessionPath } from './session-url';

/** The QoS is that of the bearer, which the session may share. */
function showQos({ config, bearer }: SessionDetails): SessionView['mc-extension'] {
  if (!config.qos && !bearer.qos) return undefined;
  return { ...writeQos({ gbrKbps: bearer.wireKbps, ...DEFAULT_QOS, ...bearer.qos }), tmgi: bearer.tmgi };
}

function showOwn(details: SessionDetails, chosen: SessionView['x-bmsc']): SessionView['x-bmsc'] {
  const { address, port, tsi, tmgi, source, wireKbps, sais } = details.bearer;
  const { manifest, ingestAt } = details;
  const mbs = mbsOf(details.config);
  return {
    ...chosen,
    bearer: { address, port, tsi, tmgi, source, bitrate: wireKbps },
    sdp: details.sdp,
    fec: { scheme: details.fec.scheme, redundancy: details.fec.redundancyPercent },
    repair: writeRepair(details.repair),
    'reception-reporting': writeReceptionReporting(details.receptionReporting),
    preempted: details.preempted,
    'on-demand': chosen['on-demand'] && { ...chosen['on-demand'], delivery: details.deliveryMode },
    transcode: withoutKey(chosen.transcode),
    ingest: chosen.ingest && ingestAt && { ...chosen.ingest, ...ingestAt },
    'time-shift-url': details.timeShiftUrl,
    mbs: mbs && { ...writeMbs(mbs), recurrence: chosen.recurrence, overrides: chosen.overrides },
    sais,
    missing: details.missing.map(xmbName),
    manifest: manifest && { 'file-status': shownStatus(manifest.status), reason: manifest.reason },
    'dropped-segments': details.droppedSegments,
    problems: details.problems,
    'pushed-files': details.pushedFiles?.map(showPushedFile),
    'pushed-file-count': details.pushedFileCount,
  };
}

export function showSession(details: SessionDetails, apiUrl: string): SessionView {
  const { id, service, config, bearer } = details;
  const chosen = writeChoices(config);
  const { 'files-session': files, 'application-session': application, 'transport-mode-session': transport } = chosen;
  const url = apiUrl + sessionPath({ serviceId: service.id, sessionId: id });
  const saFileUrl = hasSaFile(service, config) ? `${url}/sa-file` : undefined;
  return {
    id: String(id),
    'session-state': details.state,
    ...chosen,
    'max-ingest-bitrate': bearer.payloadKbps ?? 0,
    'geographical-area': bearer.places,
    'qoe-report-url': `${url}/reports?type=qoe`,
    'resource-sharing-id': config.sharesWith && apiUrl + sessionPath(config.sharesWith),
    'transport-mode-session': transport && {
      ...transport,
      'session-announcement-mode': writeAnnouncer(announcerOf(service.config, config)),
      'delivery-session-description-parameters': JSON.stringify({ tmgi: bearer.tmgi, sdp: details.sdp }),
    },
    'application-session': application && { ...application, 'push-url': details.pushUrl },
    'files-session': files && {
      ...files,
      'push-url': details.pushUrl,
      'file-list': details.listedFiles?.map(showListedFile),
      'sa-file-url': saFileUrl,
    },
    // Annex B has a place for it in the section of one type only.
    'sa-file-url': files ? undefined : saFileUrl,
    'mc-extension': showQos(details),
    'x-bmsc': showOwn(details, chosen['x-bmsc']),
  };
}
