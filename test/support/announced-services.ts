// Services to announce in tests: one of files that uses every element, and one of live TV.
import { type ServiceAnnouncement, writeBundle, writeServiceFragments } from '@bmsc/announcement';
import { type FluteSessionDescription, writeFluteSdp } from '@bmsc/sdp';

export const START = Date.UTC(2030, 0, 31, 23) / 1000;

export const sdpOf = (changes: Partial<FluteSessionDescription> = {}) =>
  writeFluteSdp({
    name: 'Session',
    id: 1,
    version: 1,
    source: '192.0.2.1',
    address: '232.1.0.1',
    port: 40001,
    ttl: 4,
    tsi: 1,
    tmgi: '70A88632F451',
    bitrateKbps: 2000,
    startSeconds: START,
    stopSeconds: null,
    fec: { scheme: 'raptor', redundancyPercent: 20 },
    profile: '3gpp',
    ...changes,
  });

const server = (path: string) => ({
  serviceUris: [`http://bmsc.example/${path}?a=1&b=2`],
  offsetSeconds: 5,
  randomPeriodSeconds: 40,
});

export const FILES = {
  serviceId: 'mbms://updates.example/fleet',
  locationPrefix: 'file:///service-1/',
  serviceClass: 'urn:example:updates',
  names: [{ name: 'Köln', lang: 'de-DE' }, { name: 'Cologne' }],
  languages: ['de-DE', 'en'],
  requiredCapabilities: [23, 27],
  receiveOnly: true,
  radio: [
    { earfcn: 68616, subcarrierSpacingKhz: 1.25, bandwidthMhz: 8 },
    { earfcn: 68696, subcarrierSpacingKhz: 15, bandwidthMhz: 1.4 },
  ],
  consumptionReporting: {
    ...server('consumption'),
    samplePercent: 12.5,
    intervalSeconds: 600,
    location: 'MBMS SAI',
    reportClientId: true,
  },
  sessions: [
    {
      id: 1,
      sdp: sdpOf(),
      startSeconds: START,
      stopSeconds: null,
      serviceAreas: [2, 40201],
      files: [
        {
          uri: 'http://updates.example/a.bin',
          cancelled: false,
          md5: '1B2M2Y8AsgTpgAmY7PhCfg==',
          deliveries: [{ startSeconds: START, stopSeconds: START + 60 }],
        },
        { uri: 'http://updates.example/b.bin', cancelled: true, deliveries: [] },
      ],
      procedures: {
        fileRepair: server('repair'),
        broadcastRepairSdpUri: 'file:///service-1/session-2.sdp',
        receptionReport: {
          ...server('reports'),
          reportType: 'StaR-all',
          samplePercent: 50,
          forceTimeIndependence: true,
          intervalSeconds: 30,
        },
      },
    },
    { id: 2, sdp: sdpOf({ tsi: 2 }), startSeconds: START - 3600, stopSeconds: START - 1800, cancelled: true },
  ],
} satisfies ServiceAnnouncement;

export const TV = {
  serviceId: 'urn:example:tv',
  locationPrefix: 'http://bmsc.example/announcement/2/',
  names: [{ name: 'TV' }, { name: '' }],
  sessions: [
    {
      id: 3,
      sdp: sdpOf({ tsi: 3 }),
      startSeconds: START,
      stopSeconds: START + 7200,
      serviceAreas: [7],
      application: {
        entryPoints: [
          { uri: 'http://tv.example/live.mpd', mimeType: 'application/dash+xml;profiles=urn:3GPP:PSS:profile:DASH10' },
          { uri: 'http://tv.example/live.m3u8', mimeType: 'application/vnd.apple.mpegurl' },
        ],
        broadcastPatterns: ['http://tv.example/hd/'],
        unicastPatterns: ['http://tv.example/sd/', 'http://cdn.example/hd/'],
        identicalContent: [['http://tv.example/hd/', 'http://cdn.example/hd/'], ['http://tv.example/alone/']],
      },
    },
  ],
} satisfies ServiceAnnouncement;

export const VALIDITY = { version: 3, validFromSeconds: START - 86_400, validUntilSeconds: null };

export const versioned = (...services: ServiceAnnouncement[]) =>
  services.flatMap(writeServiceFragments).map((fragment) => ({ ...fragment, ...VALIDITY }));

export const bundleOf = (...services: ServiceAnnouncement[]) => writeBundle(versioned(...services)).body;
