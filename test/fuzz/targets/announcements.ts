// Announcement bundles, their fragments one by one, and every reader of SDP.
import { gzipSync } from 'node:zlib';
import {
  activePeriod,
  AnnouncementError,
  type Fragment,
  looksLikeBundle,
  parseMbmsUrl,
  readBundle,
  type ServiceAnnouncement,
  type SessionAnnouncement,
  writeBundle,
  writeMbsFragments,
  writeServiceFragments,
} from '@bmsc/announcement';
import { impliedFlows, layOutPorts, readSdp, readTemplate, writeProxySdp } from '@bmsc/sdp';
import { readPresentation } from '../../../libs/net/rtsp/src/presentation';
import { readLayout, writeLocalSdp } from '../../../libs/ue/client/src/packets/local-sdp';
import { bundleOf, FILES, sdpOf, START, TV, VALIDITY } from '../../support/announced-services';
import { documents, ofText, type Target } from '../target';

const MBS: SessionAnnouncement['mbs'] = {
  method: 'OBJECT',
  dataNetworkName: 'media',
  availability: { trackingAreas: [{ mcc: '234', mnc: '15', tac: '00a1', cells: ['00000001f'] }], frequencies: [630] },
};
const OCCURRENCES: SessionAnnouncement['occurrences'] = {
  sessions: [{ startSeconds: START, stopSeconds: START + 60, recurrence: { pattern: 'monthly', times: 5 } }],
  overrides: [
    { index: 1, cancelled: true },
    { index: 2, cancelled: false, period: { startSeconds: START + 100, stopSeconds: START + 200 } },
  ],
};
const having = (service: ServiceAnnouncement, more: Partial<SessionAnnouncement>): ServiceAnnouncement => ({
  ...service,
  sessions: [{ ...service.sessions[0], ...more }],
});
const FILTER = { location: { cells: ['1', '2'], startSeconds: START, durationSeconds: 60 }, groups: ['fleet'] };
const FILTERED = having(FILES, { filter: FILTER, timeShift: { uri: 'rtsp://bmsc.example/1', seconds: 60 } });
const MBS_SERVICES = [FILES, TV].map((service) =>
  writeMbsFragments(having(service, { mbs: MBS, occurrences: OCCURRENCES })),
);
const bodies = (fragments: Fragment[], type: RegExp) =>
  fragments.filter(({ contentType }) => type.test(contentType)).map(({ body }) => body);

const announcement = (...sources: Uint8Array[]): Target => ({
  seeds: documents(...sources),
  text: true,
  refusals: [AnnouncementError],
  read([bytes]) {
    looksLikeBundle(bytes);
    const { services, fragments } = readBundle(bytes);
    const contents = fragments.map(({ content }) => content);
    const schedules = [
      ...services.flatMap(({ schedule }) => schedule ?? []),
      ...contents.flatMap((content) => (content.kind === 'schedule' ? content.schedules : [])),
    ];
    const periods = schedules.map((schedule) => activePeriod(schedule, START + 86_400 * 40));
    return contents.every(({ kind }) => kind !== 'damaged') && { services, contents, periods };
  },
});

export const bundle = announcement(
  bundleOf(FILTERED),
  bundleOf(TV),
  gzipSync(bundleOf(TV)),
  writeBundle(MBS_SERVICES[1].map((fragment) => ({ ...fragment, ...VALIDITY }))).body,
);
export const mbmsXml = announcement(...bodies([FILTERED, TV].flatMap(writeServiceFragments), /xml/));
export const mbsXml = announcement(...bodies(MBS_SERVICES.flat(), /(user-service|schedule).*xml/));
export const mbsJson = announcement(...bodies(MBS_SERVICES.flat(), /json/));

const PROVIDER_SDP = `v=0
o=- 1 1 IN IP4 192.0.2.7
s=Camera
c=IN IP4 192.0.2.7
t=0 0
a=control:rtsp://camera.example/live
m=video 5004 RTP/AVP 96
b=AS:900
a=rtpmap:96 H264/90000
a=rtcp:5005
a=control:video
m=audio 5006 UDP/TLS/RTP/SAVP 0
a=fingerprint:sha-256 4A:AD
a=control:/audio
`;

function proxySdp(text: string): string {
  const template = readTemplate(text);
  const { starts } = layOutPorts(template, impliedFlows(template));
  const address = '232.1.0.1';
  return writeProxySdp({
    ...{ name: 'Session', id: 1, version: 1, source: '192.0.2.1', address, port: 4000, ttl: 4, profile: '3gpp' },
    ...{ tmgi: '70A88632F451', bitrateKbps: 2000, startSeconds: START, stopSeconds: null, template },
    media: starts.map((start) => ({ port: 4000 + start, offsets: [0, 1] })),
    repair: {
      ...{ address, port: 4100, symbolSize: 84, maxSourceSymbols: 4096, minBufferMs: 2000, redundancyPercent: 20 },
      flows: [{ id: 1, address, port: 4000 }],
    },
  });
}

export const sdp = ofText(
  [
    sdpOf({ qoe: { metrics: ['Object_Loss'], periodic: true } }),
    sdpOf({ source: '2001:db8::1', address: 'ff3e::1', serviceType: 'broadcast', stopSeconds: START + 60 }),
    proxySdp(PROVIDER_SDP),
  ],
  readSdp,
  [AnnouncementError],
);
export const sdpTemplate = ofText([PROVIDER_SDP], proxySdp, [AnnouncementError]);
export const sdpPresentation = ofText(
  [PROVIDER_SDP],
  (text) => readPresentation(text, new URL('rtsp://camera.example/live')),
  [AnnouncementError, Error],
);
export const sdpLayout = ofText(
  [proxySdp(PROVIDER_SDP)],
  (text) => [readLayout(text), writeLocalSdp(text, [6000, 6001])],
  [AnnouncementError, Error],
);
export const mbmsUrl = ofText(
  [
    'mbms://updates.example/fleet&label=http://updates.example/a.bin',
    'mbms://rom.3gpp.org&tmgi=901056&serviceArea=40201,2&frequency=68616&subCarrierSpacing=1.25&bandwidth=8',
  ],
  parseMbmsUrl,
  [AnnouncementError],
);
