import { readXml } from '@bmsc/xml';
import { localMpd } from './local';
import { readMpd } from './mpd';

const URL = 'https://tv.example/a/live.mpd';
const server = { root: 'http://client/c/', timeUrl: 'http://client/time?a&b', timeShiftSeconds: 60 };
const LIVE = 'type="dynamic" availabilityStartTime="2030-01-01T00:00:00Z"';

const mpdOf = (base: string, media: string, attributes = LIVE) => `<MPD ${attributes}>${base}<Period><AdaptationSet>
  <SegmentTemplate duration="1" media='${media}$Number$.m4s' initialization="${media}init.mp4?x=1&amp;y"/>
  <Representation id="v"/></AdaptationSet></Period><UTCTiming schemeIdUri="ntp" value="time.example"/></MPD>`;

function urlsOf(text: string, url: string) {
  const [{ initUrl, prefix }] = readMpd(Buffer.from(text), url).representations;
  return [initUrl, prefix];
}

it.each([
  ['', 'v/'],
  ['', '../v/'],
  ['', '/v/'],
  ['', '//cdn.example/v/'],
  ['', 'http://cdn.example/v/'],
  ['<BaseURL> http://cdn.example/b/ </BaseURL>', 'v/'],
  ['<BaseURL>http://cdn.example/b/</BaseURL><BaseURL>http://other.example/</BaseURL>', '/v/'],
  ['<BaseURL><![CDATA[/b/]]></BaseURL>', 'v/'],
])('leads each URL to the client: %s %s', (base, media) => {
  const text = mpdOf(base, media);
  const local = urlsOf(localMpd(text, URL, server), server.root + URL);
  expect(local).toEqual(urlsOf(text, URL).map((url) => server.root + url));
});

it('gives a live MPD the time of the client, and no more depth than that has', () => {
  const rewrite = (more: string) => readXml(localMpd(mpdOf('', '', `${LIVE} ${more}`), URL, server));
  const long = rewrite(`timeShiftBufferDepth='PT1H' minimumUpdatePeriod="PT500S"`);
  expect(Object.fromEntries(long.attributes)).toMatchObject({
    timeShiftBufferDepth: 'PT60S',
    minimumUpdatePeriod: 'PT2S',
  });
  const clocks = long.children.filter(({ name }) => name === 'UTCTiming');
  expect(clocks.map(({ attributes }) => attributes.get('value'))).toEqual([server.timeUrl]);
  const { attributes } = rewrite('timeShiftBufferDepth="PT5S"');
  expect([attributes.get('timeShiftBufferDepth'), attributes.has('minimumUpdatePeriod')]).toEqual(['PT5S', false]);
});

it.each(['<?note </a></a> <BaseURL>/x</BaseURL> ?>', '<é a="</a></a></a>"/>', `<a b=' media="/x"'/>`])(
  'leaves alone what only looks like markup: %s',
  (odd) => {
    const rewrite = (base: string) => localMpd(mpdOf(base, '/v/'), URL, server);
    expect(rewrite(odd)).toBe(rewrite('').replace('<Period>', `${odd}<Period>`));
  },
);

it('gets through a million spaces in an attribute', () => {
  const spaces = ' '.repeat(1e6);
  expect(localMpd(mpdOf(`<a b="${spaces}"/>`, 'v/'), URL, server).includes(spaces)).toBe(true);
});
