// What providers write: file manifests, captions, the SDP of a stream to convert, and WebDAV requests.
import assert from 'node:assert/strict';
import { AnnouncementError } from '@bmsc/announcement';
import { Problem, readManifest, readObjectManifest } from '@bmsc/model';
import { readTemplate } from '@bmsc/sdp';
import { readCues, streamSourceOf, TranscodeError, writeAss, writeWebVtt } from '@bmsc/transcoding';
import { readPushPath } from '../../../apps/ingest/src/push/push-path';
import { readPropfind, readProppatch } from '../../../apps/ingest/src/push/webdav/property-request';
import { documents, ofText, type Target } from '../target';

const ofBytes = (seed: string, read: (bytes: Buffer) => unknown): Target => ({
  seeds: documents(seed),
  text: true,
  refusals: [Problem],
  read: ([bytes]) => read(bytes),
});

const FILE = {
  fileURL: 'https://files.example/maps/a.bin',
  fileDisplayURL: 'http://updates.example/maps/a.bin',
  fileEarliestFetchTime: 4_000_000_000,
  keepUpdatedInterval: 5000,
  byteRange: true,
  fileRepetition: 2,
};

export const fileManifest = ofBytes(JSON.stringify({ FileManifest: { FileList: [FILE] } }, null, 1), readManifest);

const OBJECT = { locator: FILE.fileURL, repetitionInterval: 500, earliestFetchTime: '2030-01-31T12:00:00Z' };
const CAROUSEL = {
  operatingMode: 'carousel',
  ingestBaseUrl: 'https://files.example/',
  distributionBaseUrl: 'http://updates.example/',
} as Parameters<typeof readObjectManifest>[2];

export const objectManifest = ofBytes(JSON.stringify({ updateInterval: 10, objects: [OBJECT] }, null, 1), (bytes) =>
  readObjectManifest(bytes, undefined, CAROUSEL),
);

export const captions = ofText(
  [
    '1\r\n00:00:01,000 --> 00:00:02,500\r\n<i>Hello</i> &amp; {\\an8}welcome\r\n\r\n2\r\n00:00:03,000 --> 00:00:04,000\r\nBye\r\n',
    'WEBVTT\n\nNOTE a note\n\nfirst\n00:01.000 --> 00:02.500 align:start\n<v Ann>Hello &#x1F4E1;\n\n01:00:03.000 --> 01:00:04.000\nBye\n',
  ],
  (text) => {
    const cues = readCues(text);
    return cues.length >= 2 && [cues, writeWebVtt(cues), writeAss(cues)];
  },
  [TranscodeError],
);

export const streamSource = ofText(
  [
    'v=0\nm=video 5004 RTP/AVP 96\na=rtpmap:96 H264/90000\na=fmtp:96 packetization-mode=1; a=b\nm=audio 5006 RTP/AVP 0\n',
    'v=0\nm=video 5004 RTP/AVP 33\n',
  ],
  (text) => {
    const source = streamSourceOf(readTemplate(text), {} as Parameters<typeof streamSourceOf>[1]);
    const lines = source.kind === 'rtp' ? source.tracks.flatMap((track) => track.describe(6000)) : [];
    for (const line of lines) assert.match(line, /^[ -~]+$/);
    return source;
  },
  [AnnouncementError, TranscodeError],
);

export const propfind = ofBytes(
  '<?xml version="1.0"?>\n<D:propfind xmlns:D="DAV:"><D:prop><D:getetag/><x:own xmlns:x="urn:x"/></D:prop></D:propfind>',
  readPropfind,
);

export const proppatch = ofBytes(
  '<propertyupdate xmlns="DAV:"><set><prop><a xmlns="urn:x">1</a></prop></set><remove><prop><b/></prop></remove></propertyupdate>',
  readProppatch,
);

export const pushPath = ofBytes('https://bmsc.example:8444/push/12/maps/K%C3%B6ln/a%20b.bin?v=1', (bytes) => {
  const path = readPushPath(bytes.toString('latin1'));
  assert(!path?.name.split('/').includes('..'));
  return path;
});
