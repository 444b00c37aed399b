import { readMpd } from './dash/mpd';
import type { Format } from './manifest';
import { maskManifest } from './mask';
import { maskUrl } from './queries';

const markOf = (query: string) => `m${query.length}`;
const masked = (format: Format, bytes: Buffer) => maskManifest(format, bytes, ['http://o.example/a?top=T'], markOf);
const text = (format: Format, manifest: string) => new TextDecoder().decode(masked(format, Buffer.from(manifest)));

it.each([
  ['a.ts', 'a.ts'],
  ['a@2x.ts?t=S#f', 'a@2x.ts?bmsc=m3'],
  ['?t=a b', '?bmsc=m5'],
  ['?t=a%20b', '?bmsc=m5'],
  ['https://me:p@ss@o.example/a.ts', 'https://o.example/a.ts'],
])('masks %s', (url, expected) => expect(maskUrl(url, markOf)).toBe(expected));

it('masks what a playlist has fetched, and cuts those parameters from its other URLs', () => {
  const lines = [
    ['#EXT-X-KEY:METHOD=AES-128,URI="key?t=S&id=4&top=T"', '#EXT-X-KEY:METHOD=AES-128,URI="key?id=4"'],
    ['#EXT-X-MAP:URI="i.mp4?t=S",BYTERANGE="4@0"', '#EXT-X-MAP:BYTERANGE="4@0",URI="i.mp4?bmsc=m3"'],
    ['#EXT-X-MEDIA:TYPE=AUDIO,URI="en.m3u8?t=S"', '#EXT-X-MEDIA:TYPE=AUDIO,URI="en.m3u8?bmsc=m3"'],
    ['#EXTINF:1,What?', '#EXTINF:1,What?'],
    ['get?n=1&t=S', 'get?bmsc=m7'],
  ];
  const [given, expected] = [0, 1].map((side) => `${lines.map((pair) => pair[side]).join('\n')}\n`);
  expect(text('hls', given)).toBe(expected);
});

it.each([
  ['<BaseURL> <![CDATA[f.mp4?t=S&u]]> </BaseURL>', '<BaseURL>f.mp4?bmsc=m6</BaseURL>'],
  ["<SegmentURL media='a&amp;b&#63;t=$S$'/>", '<SegmentURL media="a&amp;b?bmsc=m9"/>'],
  ['<SegmentTemplate media="g?n=$Number%03d$&amp;t=$$"/>', '<SegmentTemplate media="g?bmsc=m27-$Number%03d$"/>'],
  ['<UTCTiming value="http://me:pw@t/?iso&amp;top=T"/>', '<UTCTiming value="http://t/?iso"/>'],
  ['<?xml version="1.0"?><!-- a?top=T--><A b="c"/>', '<?xml version="1.0"?><!-- a--><A b="c"/>'],
])('masks %s', (given, expected) => expect(text('dash', given)).toBe(expected));

it('gives an MPD that reads as the original does, whatever its encoding', () => {
  const mpd = `<?xml version="1.0" encoding="ISO-8859-1"?><MPD mediaPresentationDuration="PT2S"><Period><AdaptationSet>
    <SegmentTemplate duration="1" media="g?r=$RepresentationID$&amp;n=$Number$"/><Representation id="é"/>
    </AdaptationSet></Period></MPD>`;
  const [one] = readMpd(masked('dash', Buffer.from(mpd, 'latin1')), 'http://o.example/').representations;
  expect([...one.segments()].map(({ url }) => url.replace(/m\d+/, 'm'))).toEqual([
    'http://o.example/g?bmsc=m-%C3%A9-1',
    'http://o.example/g?bmsc=m-%C3%A9-2',
  ]);
});
