import { locationFor5gMag } from './for-5g-mag';

const hls = { uri: 'http://tv.example/a/live.m3u8', mimeType: 'application/vnd.apple.mpegurl' };
const dash = { uri: 'http://tv.example/a/live.mpd', mimeType: 'application/dash+xml' };

it.each([
  ['https://files.example:8443/docs/a%20b.txt', [], 'docs/a%20b.txt'],
  ['http://tv.example/a/1.ts?bmsc-range=0-9', [hls], 'a/1.ts?bmsc-range=0-9'],
  ['http://tv.example/a/live.mpd', [dash], 'live.mpd'],
  ['http://tv.example/a/video/1.m4s', [dash], 'video/1.m4s'],
  ['http://tv.example/a/live.m3u8', [hls, dash], 'live.m3u8'],
  ['http://tv.example/ads/1.m4s', [dash], 'ads/1.m4s'],
  ['http://tv.example/a/1.m4s', [{ ...dash, uri: 'http://tv.example/a/live' }], 'a/1.m4s'],
])('%s, beside %j, goes on air as %s', (url, entryPoints, location) => {
  expect(locationFor5gMag(url, entryPoints)).toBe(location);
});

it.each([
  'http://tv.example/',
  'http://tv.example/?a',
  'http://tv.example//a',
  'http://tv.example/12:00.ts',
  'urn:a:b',
  'a.txt',
])('%s has no path that could stand for it, and stays as it is', (url) => expect(locationFor5gMag(url)).toBe(url));
