// What a service claims, for each thing that it can have beyond its profile.
import { readBundle } from '../bundle/read-bundle';
import { writeBundle } from '../bundle/write-bundle';
import type { Fragment } from '../fragments/fragment';
import type { ServiceAnnouncement, SessionAnnouncement } from '../service-fragments';
import type { Carriage } from './claims';
import { writeProfiledFragments } from './profiled-fragments';
import { namesOutsideProfile } from './vocabulary';

const sdp = (protocol = 'FLUTE/UDP', line = 'a=FEC-declaration:0 encoding-id=1') =>
  `v=0\r\ns=a\r\nt=0 0\r\n${line}\r\na=flute-tsi:1\r\nm=application 4000 ${protocol} 0\r\nc=IN IP4 232.0.0.1/1\r\n`;
const server = { serviceUris: ['http://a.example/'], offsetSeconds: 1, randomPeriodSeconds: 1 };
const radio = (subcarrierSpacingKhz: number) => [{ earfcn: 1, subcarrierSpacingKhz, bandwidthMhz: 8 }];
const SESSION = { id: 1, sdp: sdp(), startSeconds: 1000, stopSeconds: 2000, serviceAreas: [7] };
const second = (startSeconds: number, more = {}) => ({
  sessions: [SESSION, { ...SESSION, id: 2, startSeconds, stopSeconds: 9000, serviceAreas: [8], ...more }],
});
const dash = (more = {}, uri = 'http://tv.example/a.mpd') => ({
  application: { entryPoints: [{ uri, mimeType: 'application/dash+xml' }], broadcastPatterns: [uri], ...more },
});

interface Case {
  service?: Partial<ServiceAnnouncement>;
  session?: Partial<SessionAnnouncement>;
  carriage?: Partial<Carriage>;
  media?: Fragment[];
}

function announced({ service, session, carriage, media = [] }: Case) {
  const { fragments, departures } = writeProfiledFragments(
    {
      ...{ serviceId: 'urn:a', serviceClass: 'urn:b', locationPrefix: 'http://bmsc.example/1/', radio: radio(1.25) },
      sessions: [{ ...SESSION, ...session }],
      ...service,
    },
    media,
    {
      ...{ isSaFile: false, isCompressed: true, isTransparent: false },
      ...{ keepsDownloadProfile: true, hasWholePresentation: true, ...carriage },
    },
  );
  const validity = { version: 1, validFromSeconds: 0, validUntilSeconds: null };
  const [read] = readBundle(writeBundle(fragments.map((one) => ({ ...one, ...validity }))).body).services;
  return { ...read, departures, usd: String(fragments[0].body) };
}

const transparent = (line: string) => ({ session: { sdp: sdp('UDP', line) }, carriage: { isTransparent: true } });

it.each<[string, Case, number[]]>([
  ['files', {}, [23]],
  [
    'repair and reports',
    {
      session: {
        procedures: { fileRepair: server, receptionReport: { ...server, reportType: 'StaR', samplePercent: 5 } },
      },
    },
    [23],
  ],
  ['a presentation', { session: dash() }, [23]],
  ['a name that looks like markup', { service: { names: [{ name: '<r12:unicastAppService a="b"/>' }] } }, [23]],
  ['an SA file', { service: { isSaFile: true }, carriage: { isSaFile: true } }, [26]],
  ['receive-only mode at 1.25 kHz', { service: { receiveOnly: true } }, [23, 27]],
  ['receive-only mode at 2.5 kHz', { service: { receiveOnly: true, radio: radio(2.5) } }, [23, 28]],
  ['receive-only mode outside the profile', { service: { receiveOnly: true }, carriage: { isCompressed: false } }, []],
  ['transparent delivery', transparent('a=x'), [24]],
  ['receive-only transparent delivery', { ...transparent('a=x'), service: { receiveOnly: true } }, [24, 27]],
  ['the same with ROHC', { ...transparent('a=3gpp-rohc:1'), service: { receiveOnly: true } }, [24]],
])('claims what it keeps with %s', (_, given, capabilities) => {
  expect(announced(given).requiredCapabilities).toEqual(capabilities);
});

it.each<[string, Case]>([
  ['not compressed', { carriage: { isCompressed: false } }],
  ['download profile', { carriage: { keepsDownloadProfile: false } }],
  ['initialization segment', { session: dash(), carriage: { hasWholePresentation: false } }],
  ['no HTTP URL', { media: [{ location: 'file:///a.mpd', contentType: 'a/b', body: Buffer.of() }] }],
  ['no class', { service: { serviceClass: undefined } }],
  ['no download', { session: { sdp: sdp('RTP/AVP') } }],
  ['neither No-Code nor Raptor', { session: { sdp: sdp('FLUTE/UDP', 'a=FEC-declaration:0 encoding-id=6') } }],
  ['r12:unicastAppService', { session: dash({ unicastPatterns: ['http://a.example/'] }) }],
  ['r11:receptionFiltering', { session: { filter: { groups: ['a'] } } }],
  ['r12:consumptionReport', { service: { consumptionReporting: { ...server, samplePercent: 5 } } }],
  ['bmFileRepair', { session: { procedures: { broadcastRepairSdpUri: 'http://a.example/' } } }],
  ['mooDConfiguration', { session: { isOnDemand: true } }],
  [
    '@fecDescriptionURI',
    { session: { sdp: `${sdp('UDP')}m=application 4002 UDP/MBMS-REPAIR *\r\n`, hasRepairFlow: true } },
  ],
  [
    'DASHQoEProcedure',
    {
      session: {
        procedures: {
          receptionReport: {
            ...server,
            reportType: 'StaR',
            samplePercent: 5,
            dashQoe: { metrics: ['BufferLevel'], samplePercent: 100 },
          },
        },
      },
    },
  ],
  ['r12:recurrenceAndMonitoring', { session: { datacasting: { mode: 'back-to-back', intervalSeconds: 1 } } }],
  ['r8:alternativeAccessDelivery', { session: { timeShift: { uri: 'rtsp://a.example/', seconds: 1 } } }],
  [
    'reoccurencePattern',
    { session: { occurrences: { sessions: [{ ...SESSION, recurrence: { pattern: 'daily' } }], overrides: [] } } },
  ],
  [
    'start, stop',
    { session: { occurrences: { sessions: [SESSION], overrides: [{ index: 0, cancelled: false, period: SESSION }] } } },
  ],
  ['more than one delivery method', { service: second(1500) }],
  ['more than one delivery method', { service: second(2059) }],
  ['more than one delivery method', { service: second(5000, dash()) }],
])('claims nothing, and is written in full, for the reason "%s"', (reason, given) => {
  const { requiredCapabilities, departures, usd } = announced(given);
  expect([requiredCapabilities, departures]).toEqual([[], expect.arrayContaining([expect.stringContaining(reason)])]);
  expect(usd).toContain('<r12:serviceArea>7<');
});

it('takes a name that it has never heard of as outside the profile', () => {
  const usd = '<bundleDescription fecDescriptionURI="a"><userServiceDescription><r12:mooDConfiguration a="b"/>';
  expect(namesOutsideProfile(usd)).toEqual(['@fecDescriptionURI', 'r12:mooDConfiguration']);
});

it.each([
  ['comes a minute later', second(2060)],
  ['is cancelled', second(1500, { cancelled: true })],
])('has one delivery method when a second session %s, and our reader finds both', (_, service) => {
  const { requiredCapabilities, usd, sessions, schedule } = announced({ service });
  expect([requiredCapabilities, usd.match(/<deliveryMethod .*/g)]).toEqual([[23], [expect.stringContaining('-1.sdp')]]);
  expect(sessions.map(({ serviceAreas }) => serviceAreas)).toEqual([[7], [8]]);
  expect(schedule?.sessions.map(({ sdpUri }) => sdpUri)).toEqual(sessions.map(({ sdpUri }) => sdpUri));
});

it("has the radio parameters after the service's third delimiter, with the EARFCN", () => {
  expect(announced({ service: { receiveOnly: true } }).usd.replaceAll('\n', '')).toMatch(
    /availabilityInfo>(<sv:delimiter>0<\/sv:delimiter>){3}<r16:ROMSvcRfParams><r16:Frequency [^>]*>1<\/r16:Frequency>/,
  );
});
