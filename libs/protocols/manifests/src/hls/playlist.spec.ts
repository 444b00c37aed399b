import { conditionMaster, type MasterPlaylist } from './master';
import type { MediaPlaylist } from './media';
import { readPlaylist } from './playlist';
import { writeMediaPlaylist } from './write-media';

const read = (text: string) => readPlaylist(Buffer.from(text), 'http://o.example/tv/a.m3u8');
const HEAD = '#EXTM3U\n#EXT-X-TARGETDURATION:2\n';
const MEDIA = `${HEAD}#EXT-X-MEDIA-SEQUENCE:10
#EXT-X-MAP:URI="init.mp4"
#EXT-X-KEY:METHOD=AES-128,URI="key"
#EXT-X-PROGRAM-DATE-TIME:2030-01-01T00:00:00.000+0100
#EXTINF:1.5,
#EXT-X-BYTERANGE:100@20
all.mp4
#EXT-X-DISCONTINUITY
#EXTINF:2,
#EXT-X-BYTERANGE:50
all.mp4
#EXT-X-PART:DURATION=1,URI="part"
#EXT-X-CUE-IN
#EXTINF:2,title
b.mp4?x=1
`;

it('reads ranges, discontinuities and times, whatever the line ends', () => {
  expect((read(MEDIA) as MediaPlaylist).segments).toMatchObject([
    { sequence: 10, startMs: 0, range: { offset: 20, length: 100 }, discontinuitySequence: 0 },
    { sequence: 11, startMs: 1500, range: { offset: 120, length: 50 }, discontinuitySequence: 1 },
    { sequence: 12, url: 'http://o.example/tv/b.mp4?x=1', map: { url: 'http://o.example/tv/init.mp4' } },
  ]);
  expect(read(`\ufeff${MEDIA.replaceAll('\n', ' \r\n')}`)).toEqual(read(MEDIA));
});

it('writes a later run with all that held for it, and keeps the IV under a new number', () => {
  const playlist = read(MEDIA) as MediaPlaylist;
  expect(
    writeMediaPlaylist({ ...playlist, mediaSequence: 99, segments: playlist.segments.slice(2) })
      .split('\n')
      .slice(3),
  ).toEqual([
    '#EXT-X-MEDIA-SEQUENCE:99',
    '#EXT-X-DISCONTINUITY-SEQUENCE:1',
    '#EXT-X-KEY:METHOD=AES-128,URI="http://o.example/tv/key",IV=0x0000000000000000000000000000000c',
    '#EXT-X-MAP:URI="init.mp4"',
    '#EXT-X-PROGRAM-DATE-TIME:2029-12-31T23:00:03.500Z',
    '#EXT-X-CUE-IN',
    '#EXTINF:2,title',
    'b.mp4?x=1',
    '',
  ]);
});

it('lists variants and renditions, and leaves no group without members', () => {
  const master = read(`#EXTM3U
#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="x,URI=y",URI="audio.m3u8"
#EXT-X-I-FRAME-STREAM-INF:BANDWIDTH=1,URI="trick.m3u8"
#EXT-X-STREAM-INF:BANDWIDTH=1,CODECS="a,b",AUDIO="a"
video.m3u8`) as MasterPlaylist;
  expect(master.playlistUrls).toEqual(['http://o.example/tv/video.m3u8', 'http://o.example/tv/audio.m3u8']);
  expect(conditionMaster(master)).toContain('AUDIO="a"');
  expect(conditionMaster(master, (url) => url.includes('video'))).toBe(
    '#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1,CODECS="a,b"\nvideo.m3u8\n',
  );
});

it.each([
  ['', /does not start with #EXTM3U/],
  [`${HEAD}#EXTINF:2,\n`, /line 3.*is followed by no URI/],
  [`${HEAD}#EXTINF:2,\na1.ts\n#EXTINF:2,\na`, /line 6.*is cut off/],
  [`${HEAD}#EXTINF:two,\na.ts\n`, /needs a duration/],
  [`${HEAD}#EXTINF:2,\n#EXT-X-BYTERANGE:5\na.ts\n`, /needs an offset/],
  ['#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\n', /is followed by no URI/],
])('names the fault of %j', (text, reason) => expect(() => read(text)).toThrow(reason));

it('drops a date that its segments carry past the last of all', () => {
  const date = '#EXT-X-PROGRAM-DATE-TIME:+275760-09-13T00:00:00.000Z';
  const written = writeMediaPlaylist(read(`${HEAD}${date}\n#EXTINF:2,\na.ts\n#EXTINF:2,\nb.ts\n`) as MediaPlaylist);
  expect(written.match(/.*DATE-TIME.*/g)).toEqual([date]);
});
