import { Readable } from 'node:stream';
import { readTemplate } from '@bmsc/sdp';
import { readFrames, writeFrame } from './link';
import { streamSourceOf, writeLoopbackSdp } from './stream-source';

const sourceOf = (lines: string) => streamSourceOf(readTemplate(`v=0\n${lines}`), {});

it.each([
  ['m=video 1 udp 33', false],
  ['m=video 1 UDP MP2T', false],
  ['m=video 1 RTP/AVP 33', true],
  ['m=video 1 RTP/AVP 97\na=rtpmap:97 mp2t/90000', true],
])('finds the MPEG-2 TS of %j', (lines, inRtp) => {
  expect(sourceOf(`m=audio 2 RTP/AVP 0\n${lines}`)).toEqual({ kind: 'mpegts', mediaIndex: 1, inRtp });
});

it("gives ffmpeg the formats of a provider's SDP, and none of its addresses or links", () => {
  const source = sourceOf(
    'c=IN IP4 192.0.2.1\nm=audio 5006 RTP/AVP 0 8\nm=video 5004 RTP/SAVP 96\nc=IN IP4 233.252.0.1\na=control:rtsp://a.example/\na=rtpmap:96 h264/90000\na=fmtp:96 sprop-parameter-sets=Z0I=,aM4=',
  );
  expect(source.kind === 'rtp' && writeLoopbackSdp(source.tracks, [100, 102]).split('\r\n').slice(3)).toEqual([
    'c=IN IP4 127.0.0.1',
    't=0 0',
    'm=video 100 RTP/AVP 96',
    'a=rtpmap:96 H264/90000',
    'a=fmtp:96 sprop-parameter-sets=Z0I=,aM4=',
    'm=audio 102 RTP/AVP 0',
    '',
  ]);
});

it('refuses a payload format that holds a container', () => {
  expect(() => sourceOf('m=video 1 RTP/AVP 96\na=rtpmap:96 X-ASF-PF/1000')).toThrow(
    'video is X-ASF-PF, and only these are read',
  );
});

it('reads frames however TCP has cut them', async () => {
  const bytes = Buffer.concat([writeFrame(1, 'one'), writeFrame(254), writeFrame(2, 'two')]);
  const found = [];
  for await (const { type, payload } of readFrames(Readable.from([...bytes].map((byte) => Buffer.of(byte)))))
    found.push(`${type}${payload}`);
  expect(found).toEqual(['1one', '254', '2two']);
});

it('passes over an fmtp line of nothing but spaces and a stray sign, however long', () => {
  const source = sourceOf(`m=video 5004 RTP/AVP 96\na=rtpmap:96 H264/90000 \na=fmtp:96${' '.repeat(30_000)}!`);
  expect(source.kind === 'rtp' && source.tracks[0].describe(100)).toEqual([
    'm=video 100 RTP/AVP 96',
    'a=rtpmap:96 H264/90000',
  ]);
});
