// The bodies of xMB requests, from their bytes to the model.
import { parseJson, Problem } from '@bmsc/model';
import { previewService, previewSession, readSessionRequest } from '@bmsc/xmb-format';
import { documents, ofText, type Target } from '../target';

const NOW_SECONDS = 1_800_000_000;
const PERIOD = { 'start-time': '2030-01-31T18:00:00Z', 'end-time': '2030-02-01T18:00:00+01:00' };
const SDP = 'v=0\r\ns=Clip\r\nm=video 5004 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\n';

const ofJson = (seeds: object[], read: (body: unknown) => unknown): Target => ({
  seeds: documents(...seeds.map((seed) => JSON.stringify(seed, null, 1))),
  text: true,
  refusals: [Problem],
  read: ([bytes]) => read(parseJson(bytes)),
});

export const xmbService = ofJson(
  [
    {
      'service-id': 'mbms://tv.example/news',
      'service-class': 'urn:example:class:news',
      'service-names': ['The news of the day', 'Die Nachrichten des Tages'],
      'service-languages': ['en', 'de'],
      'consumption-reporting-configuration': { 'reporting-interval': 60, 'sample-percentage': 12.5, ...PERIOD },
      'push-notification-url': 'https://provider.example/notifications?key=1',
      'push-notification-configuration': 'Critical, Session',
    },
  ],
  previewService,
);

const SESSIONS = [
  {
    'session-start': NOW_SECONDS + 60,
    'session-stop': NOW_SECONDS + 600,
    'max-ingest-bitrate': 1000.5,
    'geographical-area': ['SAI-7'],
    'mc-extension': { gbr: 2000, qci: 4, 'arp-priority-level': 5, 'arp-pre-emption-capability': true },
    'files-session': {
      'file-list': [
        {
          'file-url': 'https://files.example/maps/a.bin?signature=1',
          'file-display-url': 'http://updates.example/maps/a.bin',
          'file-earliest-fetch-time': '2030-01-31T18:00:00Z',
          'file-repeatition-duration': 2,
          'e-tag': 'v1',
        },
      ],
    },
  },
  {
    'qoe-reporting-configuration': [{ 'metric-name': 'Object_Loss', 'sample-percentage': 50, ...PERIOD }],
    'application-session': {
      'application-service': 'application/dash+xml',
      'ingest-mode': 'Pull',
      'application-entry-point-url': 'https://tv.example/news/a.mpd',
      components: ['hd', 'audio'],
    },
    'x-bmsc': { fec: { scheme: 'raptorq', redundancy: 25 } },
  },
  // The flat form of the tables.
  { 'session-type': 'Streaming', 'sdp-url': 'rtsp://tv.example/news', 'time-shifting': 30, 'max-delay': 500 },
  {
    'max-cid': 300,
    'header-compression': [{ ipv4addr: '192.0.2.1', port: 5004, periodicity: 2.5, profile: 1 }],
    'transport-mode-session': {
      'userplane-delivery-mode-configuration': 'Proxy',
      'userplane-session-description-parameters': {
        'session-description-type': 'embedded',
        'user-plane-parameters': JSON.stringify({ 'session-description': SDP, flows: [{ 'media-index': 0 }] }),
      },
    },
  },
];

export const xmbSession = ofJson(SESSIONS, (body) => previewSession(body, NOW_SECONDS));

/** Without `Prefer: handling=strict`, where unknown properties are dropped first. */
export const xmbLenientSession = ofJson(SESSIONS, (body) =>
  readSessionRequest(body, { strict: false, replaces: true }),
);

export const fecLines = ofText(
  ['a=FEC-declaration:0 encoding-id=6\r\na=FEC-redundancy-level:0 redundancy-level=25\r\na=FEC:0\r\n'],
  (fec) => previewSession({ fec }, NOW_SECONDS),
  [Problem],
);
