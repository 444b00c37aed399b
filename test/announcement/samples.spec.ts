// Reads the announcements of other BM-SCs, as published and as other tools would save them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { activePeriod, looksLikeBundle, parseTmgi, readBundle } from '@bmsc/announcement';
import { needs, SHARED } from '../support/needs';

const sample = (path: string) => readFileSync(join(SHARED, 'samples', path));
const seconds = (time: string) => Date.parse(`${time}Z`) / 1000;
const period = (start: string, stop: string) => ({ startSeconds: seconds(start), stopSeconds: seconds(stop) });

const CURRENT = {
  serviceId: 'urn:3gpp:rsservice1',
  name: { name: 'BSCC Dienst1', lang: 'DE-DE' },
  languages: ['EN-GB', 'DE-DE'],
  times: period('2021-10-12T10:59:43', '2051-10-05T10:59:43'),
  bitrateKbps: 2000,
};
const LEGACY = {
  serviceId: 'urn:rohde-schwarz:service:16.0',
  name: { name: 'DE: Test Service TMGI-0x1009f165', lang: 'DE' },
  languages: ['EN', 'DE'],
};
const DASH = { ...LEGACY, times: period('2021-09-02T08:29:39', '2051-08-26T08:29:39'), bitrateKbps: 3045 };
const HLS = { ...LEGACY, times: period('2021-09-02T07:45:33', '2051-08-26T07:45:33'), bitrateKbps: 1699 };
const WATCHED = 'watchfolder/hls/manifest.m3u8';
const BUNDLES = [
  ['android.bootstrap.multipart', CURRENT, '239.11.4.10', 5501, 0, '192.168.1.1:8080/streams.m3u8'],
  ['android.bootstrap.multipart.debug', CURRENT, '239.11.4.9', 5519, 0, '192.168.188.15:80/streams.m3u8'],
  ['android.bootstrap.multipart.hls', CURRENT, '239.11.4.9', 5519, 0, `192.168.2.2:3333/${WATCHED}`],
  [
    'common-shared.bootstrap.multipart.legacy.dash',
    DASH,
    '238.1.1.111',
    40101,
    0,
    '10.160.82.131/out/u/bbb/q6a/manifest.mpd',
  ],
  [
    'common-shared.bootstrap.multipart.legacy.hls',
    HLS,
    '238.1.1.111',
    40101,
    0,
    '10.160.82.131/out/u/bbb/qxa/manifest.m3u8',
  ],
  [
    'common-shared.bootstrap.multipart.seamlessswitching.hls',
    CURRENT,
    '238.1.1.111',
    40101,
    0,
    `localhost:3333/${WATCHED}`,
  ],
  [
    'common-shared.bootstrap.multipart.seamlessswitching.hls.5gmag',
    CURRENT,
    '238.1.1.111',
    40101,
    0,
    `localhost:3333/${WATCHED}`,
  ],
  ['examples.bootstrap.multipart.dash', DASH, '238.1.1.111', 40101, 0, '10.160.82.131/f/out/watchfolder/dash/'],
  ['examples.bootstrap.multipart.hls', HLS, '238.1.1.111', 40101, 16, '10.160.82.131/out/u/bbb/qxa/manifest.m3u8'],
] as const;

const declare = (text: string, encoding: string) => text.replace(/encoding="utf-8"/gi, `encoding="${encoding}"`);
const SAVED_AS: [string, (text: string) => Buffer][] = [
  ['LF', (text) => Buffer.from(text.replace(/\r?\n/g, '\n'))],
  ['CRLF', (text) => Buffer.from(text.replace(/\r?\n/g, '\r\n'))],
  ['CR', (text) => Buffer.from(text.replace(/\r?\n/g, '\r'))],
  ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(`\ufeff${declare(text, 'UTF-16')}`, 'utf16le').swap16()],
  ['Latin-1', (text) => Buffer.from(declare(text, 'ISO-8859-1'), 'latin1')],
  ['gzip', (text) => gzipSync(text)],
  [
    'other prefixes',
    (text) =>
      Buffer.from(
        text
          .replace(/(<\/?|\s|xmlns:)(r\d+|sv)(?=[:=])/g, '$1ns-$2')
          .replace(/<(\/?)(?=[a-zA-Z]+[\s>/])/g, '<$1m:')
          .replaceAll('xmlns=', 'xmlns:m='),
      ),
  ],
];

needs('shared').describe('the sample bundles', () => {
  it('are all listed here', () => {
    expect(readdirSync(join(SHARED, 'samples/announcements')).sort()).toEqual(BUNDLES.map(([file]) => file));
  });

  it.each(BUNDLES)(
    '%s is read',
    (file, { serviceId, name, languages, times, bitrateKbps }, address, port, tsi, entry) => {
      const { services, fragments, warnings } = readBundle(sample(`announcements/${file}`));
      expect(warnings).toEqual([]);
      expect(services).toMatchObject([
        {
          serviceId,
          languages,
          kind: 'application',
          serviceClass: 'urn:oma:bcast:ext_bsc_3gpp:bscc:rsservice1',
          requiredCapabilities: [23, 27],
          receiveOnly: true,
          serviceAreas: [2],
          version: 1,
          validUntilSeconds: times.stopSeconds,
          appServices: [{ uri: `http://${entry}` }],
          sessions: [
            { sdp: { ...times, flows: [{ address, port, tsi, bitrateKbps, ttl: 127, protocol: 'FLUTE/UDP' }] } },
          ],
          schedule: { sessions: [{ ...times, index: 0 }] },
        },
      ]);
      expect(services[0].names.at(-1)).toEqual(name);
      expect(services[0].fragmentLocations).toContain(`http://${entry}`);
      expect(parseTmgi(services[0].sessions[0].sdp!.flows[0].tmgi!)).toEqual({
        mcc: '901',
        mnc: '56',
        serviceId: 0x10,
      });
      expect(fragments).toHaveLength(file.endsWith('dash') ? 8 : 6);
    },
  );

  it('yield their initialisation segments', () => {
    const { services, fragments } = readBundle(sample('announcements/examples.bootstrap.multipart.dash'));
    const { body } = fragments.find(({ location }) => location.endsWith('video.ini'))!;
    expect([body.toString('latin1', 4, 8), body.length]).toEqual(['ftyp', 28 + body.readUInt32BE(28)]);
    expect(services[0].mpdUri).toBe('file:///TMGI-0x1009f165.mpd');
  });

  it.each(SAVED_AS)('and documents read the same as %s', (_, save) => {
    const documents = [
      'example2.xml',
      'example3.xml',
      'example4.xml',
      'example5.xml',
      'session.sdp',
      'session-fec.sdp',
    ];
    const paths = [
      ...BUNDLES.map(([file]) => `announcements/${file}`),
      ...documents.map((file) => `documents/${file}`),
    ];
    const meaning = (bytes: Buffer) => {
      const { services, warnings, fragments } = readBundle(bytes);
      return [looksLikeBundle(bytes), services, warnings, fragments.map(({ content }) => content)];
    };
    for (const path of paths) {
      const text = sample(path)
        .toString()
        .replace(/Service\b(?=[ 1<])(?![^<]*>)|Dienst/g, 'Kölner Dienst');
      expect([path, ...meaning(save(text))]).toEqual([path, true, ...meaning(Buffer.from(text)).slice(1)]);
    }
  });
});

needs('shared').describe('the sample documents', () => {
  const content = (file: string): any => readBundle(sample(`documents/${file}`)).fragments[0].content;

  it('example2.xml is a daily session with three files', () => {
    const [{ sessions, files }] = content('example2.xml').schedules;
    expect(sessions).toEqual([
      {
        ...period('2012-03-07T23:00', '2012-03-07T23:30'),
        recurrence: { pattern: 'daily', untilSeconds: seconds('2012-03-14T00:00') },
      },
    ]);
    expect(files).toHaveLength(3);
    expect(files[1]).toEqual({
      uri: 'file://fota.operator.com/swupdate/oem-1/model-2/image098798.apk',
      cancelled: false,
      deliveries: [period('2012-03-07T23:10', '2012-03-07T23:20')],
    });
  });

  it('example3.xml recurs until the 7th of March', () => {
    const [schedule] = content('example3.xml').schedules;
    expect(activePeriod(schedule, seconds('2012-03-05T23:30'))).toEqual(period('2012-03-06T23:00', '2012-03-06T23:30'));
    expect(activePeriod(schedule, seconds('2012-03-06T23:30'))).toBeUndefined();
  });

  it('example4.xml has two sessions and five files', () => {
    const [{ sessions, files }] = content('example4.xml').schedules;
    expect(sessions).toEqual([
      period('2012-03-01T23:00', '2012-03-01T23:30'),
      period('2012-03-07T10:00', '2012-03-07T10:30'),
    ]);
    expect([files.length, files[4].uri]).toEqual([
      5,
      'file://fota.operator.com/swupdate/oem-1/model-5/image504123.apk',
    ]);
  });

  it('example5.xml is a USD whose SDP comes apart from it', () => {
    const { services, warnings } = readBundle(sample('documents/example5.xml'));
    expect(warnings[0]).toMatch(/lacks its SDP: "http:.*session1.sdp" is not in the bundle/);
    expect(services).toMatchObject([
      {
        serviceId: 'urn:3gpp:12345superduper',
        names: [{ name: 'The Super Duper Service', lang: 'EN' }],
        receiveOnly: false,
        mpdUri: 'http://example.com/MPD.mpd',
        scheduleUri: 'http://www.example.com/3gpp/mbms/schedule123.xml',
        sessions: [
          {
            proceduresUri: 'http://www.example.com/3gpp/mbms/procedureX.xml',
            broadcastPatterns: ['http://example.com/bc/rep-512k', 'http://example.com/bc/en'],
            unicastPatterns: ['rep-256k', 'en', 'es'].map((name) => `http://example.com/uc/${name}`),
          },
        ],
      },
    ]);
  });

  it('the SDPs are RTP flows and their repair flows', () => {
    const shared = {
      address: 'FF1E:03AD::7F2E:172A:1E24',
      source: '2001:210:1:2:240:96FF:FE25:8EC9',
      fec: { encodingId: 1 },
    };
    const rtp = { ...shared, protocol: 'UDP/MBMS-FEC/RTP/AVP' };
    expect(content('session.sdp').sdp).toMatchObject({
      name: '3GPP MBMS Streaming SDP Example',
      startSeconds: 825434819,
      flows: [
        { ...rtp, media: 'video', port: 4002, formats: ['96'] },
        { ...rtp, media: 'audio', port: 4004, attributes: expect.arrayContaining(['rtpmap:98 AMR/8000']) },
      ],
    });
    expect(content('session-fec.sdp').sdp.flows).toMatchObject(
      [4006, 4008].map((port) => ({ ...shared, port, protocol: 'UDP/MBMS-REPAIR', bitrateKbps: 15 })),
    );
  });

  it('adp.xml is read despite the line before its declaration', () => {
    expect(content('adp.xml').procedures).toMatchObject({
      fileRepair: { offsetSeconds: 5, randomPeriodSeconds: 10, serviceUris: { length: 3 } },
      broadcastRepairSdpUri: 'http://www.example.com/3gpp/mbms/session1.sdp',
      receptionReport: { reportType: 'StaR-all', samplePercent: 100, forceTimeIndependence: false },
    });
  });
});
