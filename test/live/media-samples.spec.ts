// The manifests in other BM-SCs' announcements.
import { readdirSync, readFileSync } from 'node:fs';
import { readBundle } from '@bmsc/announcement';
import { formatOf, readManifest, readMpd } from '@bmsc/manifests';
import { needs, SHARED } from '../support/needs';

needs('shared').describe('the manifests of the sample announcements', () => {
  const folder = `${SHARED}/samples/announcements/`;
  const fragments = readdirSync(folder).flatMap((name) => readBundle(readFileSync(folder + name)).fragments);
  const of = (format: string) => fragments.filter(({ contentType }) => formatOf(contentType) === format);

  it('name the playlists that stand on their lines', () => {
    expect(of('hls')).toHaveLength(14);
    for (const { body, location } of of('hls')) {
      const uris = body.toString().match(/^[^#\s].*/gm)!;
      expect(readManifest('hls', body, location)).toMatchObject({
        playlistUrls: uris.map((uri) => new URL(uri, location).href),
      });
    }
  });

  it('list twelve segments of 7.68 s for picture and for sound', () => {
    expect(of('dash')).toHaveLength(4);
    for (const { body, location } of of('dash')) {
      const { availabilityStartMs, representations } = readMpd(body, location);
      expect(availabilityStartMs).toBe(Date.UTC(2021, 2, 28, 14, 44, 51));
      const expected = (name: string, firstMs: number) =>
        Array.from({ length: 12 }, (_, at) => ({
          url: new URL(`manifest_${name}_${1_774_560 + at}.mp4?m=1614073273`, location).href,
          startMs: firstMs + at * 7680,
          endMs: firstMs + (at + 1) * 7680,
        }));
      expect(representations.map((one) => [...one.segments()])).toEqual([
        expected('video_1_1', 340_714_524 * 40),
        expected('audio_1_3', Math.round(654_171_888_128 / 48)),
      ]);
    }
  });
});

needs('shared').describe('the examples of RFC 8216 8', () => {
  const text = readFileSync(`${SHARED}/specs/rfc/rfc8216.txt`, 'utf8').replace(/^(Pantos|\f?RFC 8216).*|\f/gm, '');
  function read(clause: number) {
    const section = text.slice(text.lastIndexOf(`\n8.${clause}. `), text.lastIndexOf(`\n8.${clause + 1}. `));
    const playlist = section.slice(section.indexOf('#EXTM3U')).replace(/\\\s*/g, '');
    return readManifest('hls', Buffer.from(playlist), 'http://tv.example/a.m3u8') as any;
  }

  it.each([
    [1, 0, true, [9009, 9009, 3003], 'http://media.example.com/third.ts'],
    [2, 2680, false, [7975, 7941, 7975], 'https://priv.example.com/fileSequence2682.ts'],
    [3, 7794, false, [2833, 15_000, 13_333, 15_000], 'http://media.example.com/fileSequence53-A.ts'],
  ])('8.%d lists its segments', (clause, first, isEnded, durations, last) => {
    const { segments, ended } = read(clause);
    expect(segments.map(({ durationMs }: any) => Math.round(durationMs))).toEqual(durations);
    expect([segments[0].sequence, segments.at(-1).url, ended]).toEqual([first, last, isEnded]);
  });

  it.each([
    [4, 4, 'http://example.com/audio-only.m3u8'],
    [5, 4, 'http://tv.example/audio-only.m3u8'],
    [6, 6, 'http://tv.example/commentary/audio-only.m3u8'],
    [7, 9, 'http://tv.example/hi/dugout/audio-video.m3u8'],
  ])('8.%d names %d playlists', (clause, count, last) => {
    const { playlistUrls } = read(clause);
    expect([playlistUrls.length, playlistUrls.at(-1)]).toEqual([count, last]);
  });
});
