// What we announce, judged by the schemas of TS 26.346 and by another MIME parser, and read back.
import { execFileSync } from 'node:child_process';
import { gunzipSync, gzipSync } from 'node:zlib';
import {
  activePeriod,
  CONTENT_TYPES,
  type Fragment,
  looksLikeBundle,
  parseMbmsUrl,
  readBundle,
  type ReceiveOnlyUrl,
  resolveFragments,
  type ServiceAnnouncement,
  writeBundle,
  writeReceiveOnlyBootstrap,
  writeServiceFragments,
} from '@bmsc/announcement';
import fc from 'fast-check';
import { bundleOf, FILES, sdpOf, START, TV, VALIDITY, versioned } from '../support/announced-services';
import { needs } from '../support/needs';
import { validate as validateAgainst } from '../support/schemas';

const SCHEMAS: Record<string, string> = {
  [CONTENT_TYPES.usd]: 'USD-schema-main.xsd',
  [CONTENT_TYPES.schedule]: 'Schedule-Description-Main.xsd',
  [CONTENT_TYPES.procedures]: 'associatedprocedure.xsd',
};
const xmllint = (input: Buffer, ...options: string[]) =>
  execFileSync('xmllint', ['--nonet', ...options, '-'], { input, stdio: 'pipe' }).toString();
const validate = ({ contentType, body }: Fragment) => validateAgainst(`metadata/${SCHEMAS[contentType]}`, body);

const boundaryOf = (bundle: Buffer) => /boundary="(.*?)"/.exec(bundle.toString())![1];
const HOSTILE = `</name><a b="&amp;">]]>\r\n--${boundaryOf(bundleOf(FILES))}--\r\nContent-Type: x\r\n\r\nm=audio 1 RTP/AVP 0`;
const named = (name: string): ServiceAnnouncement => ({
  ...FILES,
  serviceClass: `x${name}x`,
  names: [{ name, lang: name }],
  languages: [name],
  sessions: [{ ...FILES.sessions[0], sdp: sdpOf({ name }) }],
});
const for5gMag = (service: ServiceAnnouncement): ServiceAnnouncement => ({ ...service, profile: '5g-mag' });
const MINIMAL = {
  serviceId: 'urn:a',
  locationPrefix: 'a-',
  sessions: [{ id: 0, sdp: sdpOf(), startSeconds: 0, stopSeconds: 1e13 }],
};
const BINARY = {
  location: 'file:///init ü.mp4',
  contentType: 'video/mp4',
  body: Buffer.alloc(200, '00ff0d0a', 'hex'),
  ...VALIDITY,
};

needs('shared', 'xmllint').describe('the schemas', () => {
  it('admit the envelope of a bundle without services, whose one item has expired', () => {
    const { fragments, services, warnings } = readBundle(bundleOf());
    validateAgainst('metadata/envelope.xsd', fragments[0].body);
    expect({ fragments, services, warnings }).toMatchObject({
      fragments: [{ content: { items: [{ validUntilSeconds: 1 }] } }],
      services: [],
      warnings: [],
    });
  });

  const romUrl = parseMbmsUrl(
    'mbms://rom.3gpp.org&serviceArea=65535,65536&frequency=1&subCarrierSpacing=1.25&bandwidth=6',
  );
  it.each([
    ['a file service with every element', bundleOf(FILES), 4],
    ['live TV', bundleOf(TV), 2],
    [
      'time-shifting',
      bundleOf({ ...MINIMAL, sessions: [{ ...MINIMAL.sessions[0], timeShift: { uri: 'rtsp://a/b', seconds: 9 } }] }),
      2,
    ],
    ['the least that a service can say', bundleOf(MINIMAL), 2],
    ['the 5g-mag profile', bundleOf(for5gMag(FILES), for5gMag(TV)), 6],
    ['markup and control characters in names', bundleOf(named(`${HOSTILE}\0\x1b\ud800\uffff`)), 4],
    ['the bootstrap of annex F', writeReceiveOnlyBootstrap(romUrl as ReceiveOnlyUrl), 1],
  ])('accept %s', (_, bundle, count) => {
    const [envelope, ...fragments] = readBundle(bundle).fragments;
    const documents = fragments.filter(({ contentType }) => contentType !== CONTENT_TYPES.sdp);
    expect(documents).toHaveLength(count);
    documents.forEach(validate);
    const items = 'count(/*[namespace-uri()="urn:3gpp:metadata:2005:MBMS:envelope"]/*[local-name()="item"])';
    expect(Number(xmllint(envelope.body, '--xpath', items))).toBe(fragments.length);
  });

  it('refuse a USD that lacks a delimiter', () => {
    const [usd] = writeServiceFragments(TV);
    const body = Buffer.from(usd.body.toString().replace('<sv:delimiter>0</sv:delimiter>', ''));
    expect(() => validate({ ...usd, body })).toThrow(/fails to validate/);
  });
});

needs('python3').it("Python's email module splits a bundle into the same parts", () => {
  const script = `
import email, json, sys
message = email.message_from_bytes(sys.stdin.buffer.read())
parts = [[p['Content-Location'], p['Content-Type'], p.get_payload(decode=True).hex()] for p in message.get_payload()]
print(json.dumps([message.get_param('type'), sum(len(p.defects) for p in message.walk()), parts]))`;
  const fragments = [...versioned(named(HOSTILE), TV), BINARY];
  const output = execFileSync('python3', ['-c', script], { input: writeBundle(fragments).body });
  const [rootType, defects, [envelope, ...parts]] = JSON.parse(output.toString());
  expect([rootType, envelope[1], defects]).toEqual([CONTENT_TYPES.envelope, CONTENT_TYPES.envelope, 0]);
  expect(parts).toEqual(
    fragments.map((part) => [encodeURI(part.location), part.contentType, part.body.toString('hex')]),
  );
});

describe('a bundle that we wrote', () => {
  it('gives back a file service', () => {
    const { services, warnings } = readBundle(bundleOf(FILES, TV));
    const { locationPrefix, sessions, ...described } = FILES;
    expect(warnings).toEqual([]);
    expect(services[0]).toMatchObject({ ...described, ...VALIDITY, kind: 'files', serviceAreas: [2, 40201] });
    expect(services[0].sessions[0].procedures).toEqual(sessions[0].procedures);
    expect(services[0].sessions[0].sdp).toMatchObject({
      startSeconds: START,
      stopSeconds: null,
      flows: [
        {
          address: '232.1.0.1',
          port: 40001,
          ttl: 4,
          source: '192.0.2.1',
          tsi: 1,
          tmgi: '70A88632F451',
          bitrateKbps: 2000,
          fec: { scheme: 'raptor', redundancyPercent: 20 },
        },
      ],
    });
    expect(services[0].schedule).toEqual({
      serviceId: FILES.serviceId,
      sessions: [
        { index: 1, sdpUri: `${locationPrefix}session-1.sdp`, startSeconds: START, stopSeconds: null },
        { index: 2, sdpUri: `${locationPrefix}session-2.sdp`, startSeconds: START - 3600, stopSeconds: START - 1800 },
      ],
      overrides: [{ index: 2, cancelled: true }],
      files: sessions[0].files,
    });
    expect(activePeriod(services[0].schedule!, 0)).toEqual({ startSeconds: START, stopSeconds: null });
  });

  it('gives back live TV with both entry points', () => {
    const { entryPoints, broadcastPatterns, unicastPatterns, identicalContent } = TV.sessions[0].application;
    expect(readBundle(bundleOf(TV)).services).toMatchObject([
      {
        kind: 'application',
        mpdUri: 'http://tv.example/live.mpd',
        serviceAreas: [7],
        appServices: entryPoints.map((entry) => ({ ...entry, identicalContent: [identicalContent[0]] })),
        sessions: [{ broadcastPatterns, unicastPatterns }],
      },
    ]);
  });

  it('is the same each time, plain or as gzip, and keeps binary parts', () => {
    const write = (gzip: boolean) => writeBundle([...versioned(FILES), BINARY], { gzip }).body;
    expect(gunzipSync(write(true))).toEqual(write(false));
    expect(readBundle(write(true)).fragments.at(-1)).toMatchObject({ body: BINARY.body, version: 3 });
    expect([write(true), write(false), Buffer.from(sdpOf())].map(looksLikeBundle)).toEqual([true, true, true]);
  });

  it('may be empty, and leaves out a service without sessions', () => {
    expect(readBundle(bundleOf({ ...TV, sessions: [] }))).toMatchObject({ services: [], warnings: [] });
  });

  it('holds 1,000 services', () => {
    const many = Array.from({ length: 1000 }, (_, n) => ({
      ...MINIMAL,
      serviceId: `urn:${n}`,
      locationPrefix: `${n}/`,
      sessions: [{ ...MINIMAL.sessions[0], sdp: sdpOf({ tsi: n }) }],
    }));
    const { services, warnings } = readBundle(bundleOf(...many));
    expect(warnings).toEqual([]);
    expect(services.map(({ sessions }) => sessions[0].sdp?.flows[0].tsi)).toEqual(many.map((_, n) => n));
  });

  it('merges with a later one by version', () => {
    const at = (version: number, name: string) =>
      readBundle(writeBundle(versioned(named(name)).map((part) => ({ ...part, version }))).body).fragments;
    const { services } = resolveFragments([...at(1, 'old'), ...at(3, 'new'), ...at(2, 'late')]);
    expect(services).toMatchObject([{ version: 3, names: [{ name: 'new' }] }]);
  });
});

describe('the 5g-mag profile', () => {
  it('gives each part a Content-Location, and neither Content-ID nor a binary encoding', () => {
    const bundle = writeBundle([...versioned(for5gMag(FILES), for5gMag(TV)), BINARY]).body;
    const heads = bundle
      .toString()
      .split(`--${boundaryOf(bundle)}\r\n`)
      .slice(1)
      .map((part) => part.split('\r\n\r\n')[0]);
    expect(heads).toHaveLength(11);
    for (const head of heads) {
      expect(head).toMatch(
        /^Content-Type: \S+\r\nContent-Transfer-Encoding: (7bit|8bit|base64)\r\nContent-Location: \S+$/,
      );
    }
  });

  it.each([
    ['live TV', TV, 'application'],
    ['files', FILES, 'files'],
  ])('repeats the broadcast pattern of %s under r12:alternativeContent', (_, service, kind) => {
    const [usd, sdp] = writeServiceFragments(for5gMag(service)).map(({ body }) => body.toString());
    const pattern = /<r12:broadcastAppService>\s*(<r12:basePattern>.+)/.exec(usd)![1];
    expect(/<r12:appService [^]*?<r12:alternativeContent>\s*(.+)/.exec(usd)![1]).toBe(pattern);
    expect(usd).not.toMatch(/<name>|<name [^>]*><\/name>/);
    expect(sdp).not.toContain('\r');
    expect(readBundle(bundleOf(for5gMag(service))).services[0].kind).toBe(kind);
  });

  it.each(TV.sessions[0].application.entryPoints)('also names $uri in r9:mediaPresentationDescription', (entry) => {
    const session = { ...TV.sessions[0], application: { entryPoints: [entry], broadcastPatterns: [] } };
    const [usd] = writeServiceFragments(for5gMag({ ...TV, sessions: [session] }));
    expect(usd.body.toString()).toContain(`<r9:mediaPresentationDescription>\n<r9:mpdURI>${entry.uri}<`);
  });
});

describe("providers' text", () => {
  it('stays text in the XML, the SDP and the bundle', () => {
    const pieces = fc.constantFrom(
      HOSTILE,
      '<',
      '&',
      '"',
      '\r',
      '\n',
      '\t',
      ' ',
      '--',
      '<!DOCTYPE',
      'a=flute-tsi:9',
      'é',
      '😀',
    );
    const property = fc.property(fc.string({ unit: pieces, minLength: 1 }), (name) => {
      const { services, fragments, warnings } = readBundle(bundleOf(named(name), TV));
      expect([warnings, fragments.length]).toEqual([[], 9]);
      expect(services[0]).toMatchObject({
        names: [{ name }],
        serviceClass: `x${name}x`,
        sessions: [{ sdp: { flows: [{ tsi: 1 }] } }],
      });
    });
    fc.assert(property, { seed: 26346, numRuns: 60 });
  });

  it('cannot add a header or a part through a location, a type or a manifest', () => {
    const manifest = { ...VALIDITY, location: HOSTILE, contentType: HOSTILE, body: Buffer.from(HOSTILE) };
    const { fragments } = readBundle(writeBundle([...versioned(FILES), manifest]).body);
    expect(fragments).toHaveLength(8);
    expect([decodeURIComponent(fragments[7].location), fragments[7].body.toString()]).toEqual([HOSTILE, HOSTILE]);
  });
});

describe('bad input', () => {
  const ENTITIES =
    '<?xml version="1.0"?><!DOCTYPE bundleDescription [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><bundleDescription>&b;</bundleDescription>';
  const NESTED = `<bundleDescription>${'<a>'.repeat(400_000)}`;

  it.each([
    ['entities', Buffer.from(ENTITIES), /DOCTYPE or declares entities/],
    ['deep nesting', Buffer.from(NESTED), /nested more than 32 elements deep/],
    [
      '10 GiB of zeros as gzip',
      Buffer.concat(Array(10_240).fill(gzipSync(Buffer.alloc(2 ** 20)))),
      /expands past the limit of 33554432 bytes/,
    ],
    ['half a gzip file', gzipSync(bundleOf(TV)).subarray(0, 500), /gzip file is damaged: unexpected end/],
    ['a web page', Buffer.from('<html></html>'), /root element "html" is none of/],
    ['a capture', Buffer.from('d4c3b2a102000400', 'hex'), /not an announcement/],
    ['an empty file', Buffer.alloc(0), /is empty/],
    [
      'a wrong boundary',
      Buffer.from(bundleOf(TV).toString().replace('"bmsc-', '"x')),
      /No line of the bundle holds its boundary/,
    ],
  ])('refuses %s', (_, bytes, message) => expect(() => readBundle(bytes)).toThrow(message));

  it('takes no other file for a bundle', () => {
    const others = ['', '<html/>', '\x1f\x8b', 'Subject: hello\n\n--\n'].map((text) => Buffer.from(text, 'latin1'));
    expect([...others, gzipSync('hello')].filter(looksLikeBundle)).toEqual([]);
  });

  it.each([
    ['usd.xml', () => ENTITIES, /usd.xml", the XML has a DOCTYPE/],
    [
      'usd.xml',
      (text: string) => text.replace('>23<', '>x<'),
      /fleet" is skipped: feature is "x", and must be a whole number/,
    ],
    [
      'schedule.xml',
      (text: string) => text.replace('01-31', '02-30'),
      /sessionSchedule\/start is "2030-02-30T23:00:00Z"/,
    ],
    ['session-1.sdp', (text: string) => text.replace('tsi:1', 'tsi:one'), /line 9 of the SDP is "a=flute-tsi:one"/],
    ['session-1-procedures.xml', () => NESTED, /nested more than/],
    ['session-1-procedures.xml', () => 'not XML', /not well formed/],
  ])('loses no other service to a damaged %s (%#)', (name, damage, warning) => {
    const fragments = versioned(FILES, TV).map((part) =>
      part.location === FILES.locationPrefix + name
        ? { ...part, body: Buffer.from(damage(part.body.toString())) }
        : part,
    );
    const { services, warnings } = readBundle(writeBundle(fragments).body);
    expect(warnings[0]).toMatch(warning);
    expect(services).toHaveLength(name === 'usd.xml' ? 1 : 2);
    expect(services.at(-1)).toEqual(readBundle(bundleOf(TV)).services[0]);
  });

  it('says that a bundle is cut short', () => {
    const { services, warnings } = readBundle(bundleOf(FILES, TV).subarray(0, -100));
    expect(services.map(({ schedule }) => schedule !== undefined)).toEqual([true, false]);
    expect(warnings.join('\n')).toMatch(/cut short[^]*"urn:example:tv" lacks its schedule: .* is damaged/);
  });
});
