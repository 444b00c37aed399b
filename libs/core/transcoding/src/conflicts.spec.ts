import { firstConflict } from './conflicts';
import { companionSegment, outputLocation } from './names';
import type { Medium, Transcode } from './options';

const decryption = { algorithm: 'aes-128-cbc', key: '0'.repeat(32), iv: '0'.repeat(32) } as const;

it.each<[Transcode, Medium, string | undefined]>([
  [{}, 'file', undefined],
  [{ decryption }, 'file', undefined],
  [{ captions: { url: 'c' }, 'album-art': { url: 'a' }, clip: {} }, 'stream', undefined],
  [{ container: 'mp3', video: { codec: 'copy' } }, 'file', 'video.codec'],
  [{ container: 'mp3', video: { gop: 5 } }, 'file', 'video.gop'],
  [{ video: { codec: 'copy', bitrate: 100 } }, 'file', 'video.bitrate'],
  [{ video: { codec: 'none' }, audio: { codec: 'none' } }, 'file', 'audio.codec'],
  [{ video: { codec: 'h265', profile: 'high' } }, 'file', 'video.profile'],
  [{ audio: { codec: 'opus', 'sample-rate': 44_100 } }, 'file', 'audio.sample-rate'],
  [{ audio: { codec: 'mp3', channels: 6 } }, 'file', 'audio.channels'],
  [{ container: 'flac', audio: { bitrate: 100 } }, 'file', 'audio.bitrate'],
  [{ audio: { codec: 'ac3', bitrate: 100 } }, 'file', 'audio.bitrate'],
  [{ audio: { codec: 'mp3', bitrate: 24 } }, 'file', undefined],
  [{ audio: { codec: 'mp3', bitrate: 24, 'sample-rate': 48_000 } }, 'file', 'audio.bitrate'],
  [{ audio: { codec: 'mp3', 'sample-rate': 8000 } }, 'file', 'audio.sample-rate'],
  [{ container: 'mp3', audio: { 'sample-rate': 8000 } }, 'file', undefined],
  [{ watermark: {} }, 'file', 'watermark'],
  [{ video: { codec: 'copy' }, watermark: { text: 'x' } }, 'file', 'watermark'],
  [{ container: 'webm', 'album-art': { url: 'a' } }, 'file', 'album-art'],
  [{ container: 'mpegts', captions: { mode: 'embedded' } }, 'file', 'captions.mode'],
  [{ container: 'm4a', thumbnails: {} }, 'file', 'thumbnails'],
  [{ decryption: { ...decryption, key: undefined } }, 'file', 'decryption.key'],
  [{ decryption: { ...decryption, algorithm: 'srtp' } }, 'stream', 'decryption.iv'],
  [{ decryption }, 'stream', 'decryption.algorithm'],
  [{ 'output-name': 'x' }, 'stream', 'output-name'],
  [{ thumbnails: {}, 'album-art': { url: 'a' } }, 'stream', 'thumbnails'],
  [{ thumbnails: { times: [1, 2] }, clip: { duration: 2 } }, 'stream', 'thumbnails.times'],
  [{ captions: {} }, 'stream', undefined],
  [{ captions: { mode: 'burned' } }, 'stream', 'captions.url'],
  [{ captions: { mode: 'embedded', url: 'c' } }, 'stream', 'captions.mode'],
])('finds in %j for a %s the conflict %s', (options, medium, name) => {
  expect(firstConflict(options, medium)?.[0]).toBe(name);
});

it.each<[Transcode['audio'], string]>([
  [{ codec: 'opus', bitrate: 257, channels: 1 }, 'at most 256 for opus in mono, not 257'],
  [{ codec: 'eac3', bitrate: 8 }, 'at least 16 for eac3, not 8'],
  [{ codec: 'eac3', bitrate: 40, channels: 6 }, 'at least 96 for eac3 in 5.1, not 40'],
  [
    { codec: 'vorbis', bitrate: 44, channels: 2, 'sample-rate': 48_000 },
    'from 45 to 500 for vorbis in stereo at 48000 Hz, not 44',
  ],
  [{ codec: 'vorbis', bitrate: 241, channels: 1 }, 'from 8 to 240 for vorbis in mono, not 241'],
  [
    { codec: 'ac3', bitrate: 32, channels: 6 },
    "one of ac3's in 5.1 (96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640), not 32",
  ],
])('says which bitrates the encoder takes in place of %j', (audio, reason) => {
  expect(firstConflict({ container: 'matroska', audio }, 'file')).toEqual(['audio.bitrate', `must be ${reason}`]);
});

it.each([
  ['http://a.example/x/day.one.MOV?v=1/2', undefined, 'http://a.example/x/day.one.mp4?v=1/2', 'day.one.vtt'],
  ['http://a.example/caf%C3%A9', '{name} #1.m4v', 'http://a.example/caf%C3%A9%20%231.m4v', 'caf%C3%A9%20%231.vtt'],
  ['http://a.example', 'tv.mp4', 'http://a.example/tv.mp4', 'tv.vtt'],
  ['urn:example:clip', undefined, 'urn:example:clip.mp4', 'clip.vtt'],
])('names the results of %s', (location, name, output, captions) => {
  const options = { 'output-name': name };
  expect([outputLocation(location, options), companionSegment(location, options, '.vtt')]).toEqual([output, captions]);
});
