import { readXml } from '@bmsc/xml';
import { conditionMpd, delayMpd } from './condition';
import { readMpd, type Representation } from './mpd';

const read = (text: string) => readMpd(Buffer.from(text), 'http://o.example/tv/a.mpd?token=1');
const one = (body: string, attributes = 'mediaPresentationDuration="PT5S"') =>
  read(
    `<MPD ${attributes}><Period><AdaptationSet><Representation id="v" bandwidth="9">${body}</Representation></AdaptationSet></Period></MPD>`,
  ).representations[0];
const listed = (representation: Representation, afterMs?: number) =>
  [...representation.segments(afterMs)].map(
    ({ url, startMs, endMs }) => `${url.replace('http://o.example/tv/', '')} ${startMs}-${endMs}`,
  );
const LIVE = 'type="dynamic" availabilityStartTime="1970-01-01T00:00:00Z"';

it.each([
  [
    '<SegmentTemplate duration="2" startNumber="7" media="$Bandwidth$/$$$Number%03d$?a=1&amp;b"/>',
    ['9/$007?a=1&b 0-2000', '9/$008?a=1&b 2000-4000', '9/$009?a=1&b 4000-5000'],
  ],
  ['<SegmentTemplate duration="1" endNumber="2" media="$Number$"/>', ['1 0-1000', '2 1000-2000']],
  [
    '<SegmentTemplate timescale="10" presentationTimeOffset="50" media="$Time$"><SegmentTimeline><S t="50" d="10" r="-1"/><S t="70" d="5"/><S t="80" d="10" r="-1"/></SegmentTimeline></SegmentTemplate>',
    ['50 0-1000', '60 1000-2000', '70 2000-2500', '80 3000-4000', '90 4000-5000'],
  ],
  [
    '<BaseURL>x/</BaseURL><SegmentList duration="3"><SegmentURL media="a"/><SegmentURL media="../b"/></SegmentList>',
    ['x/a 0-3000', 'b 3000-5000'],
  ],
  [
    '<BaseURL>f.mp4</BaseURL><SegmentList duration="3"><SegmentURL mediaRange="0-1"/><SegmentURL mediaRange="2-3"/></SegmentList>',
    ['f.mp4 0-5000'],
  ],
])('lists the segments of %s', (body, segments) => expect(listed(one(body))).toEqual(segments));

it('keeps times beyond 2^53 exact', () => {
  const timeline = '<SegmentTimeline><S t="17000000000000001" d="20000001" r="1"/></SegmentTimeline>';
  const live = one(`<SegmentTemplate timescale="10000000" media="$Time$">${timeline}</SegmentTemplate>`, LIVE);
  expect(listed(live, 1_700_000_002_000)).toEqual(['17000000020000002 1700000002000-1700000004000']);
});

it('finds the live edge of a template without an end, and knows its URLs', () => {
  const live = one('<SegmentTemplate duration="2" startNumber="0" media="$RepresentationID$-$Number%05d$.m4s"/>', LIVE);
  const [edge] = live.segments(1_700_000_001_000);
  expect(edge).toEqual({ url: 'http://o.example/tv/v-850000000.m4s', startMs: 1.7e12, endMs: 1.7e12 + 2000 });
  expect(['v-00003.m4s', 'v-init.m4s', 'a-1.m4s'].map((name) => live.has(`http://o.example/tv/${name}`))).toEqual([
    true,
    false,
    false,
  ]);
});

it('chains periods, and inherits templates and base URLs', () => {
  const set =
    '<AdaptationSet><SegmentTemplate duration="2"/><Representation id="v"><SegmentTemplate startNumber="5"/></Representation></AdaptationSet>';
  const period = (name: string, times = '') =>
    `<Period ${times}><BaseURL>${name}/</BaseURL><SegmentTemplate media="$Number$" initialization="i"/>${set}</Period>`;
  const { representations } = read(
    `<MPD mediaPresentationDuration="PT0H0M5.0S"><BaseURL>m/</BaseURL>${period('a', 'duration="PT3S"')}${period('b')}</MPD>`,
  );
  expect(representations.map((each) => listed(each))).toEqual([
    ['m/a/5 0-2000', 'm/a/6 2000-3000'],
    ['m/b/5 3000-5000'],
  ]);
  expect(representations[1].initUrl).toBe('http://o.example/tv/m/b/i');
});

it.each([
  ['<SegmentTemplate duration="2" media="$SubNumber$"/>', /\$SubNumber\$ .* is not supported/],
  ['<SegmentTemplate duration="2" media="same"/>', /needs \$Number\$ or \$Time\$/],
  ['<SegmentTemplate duration="2,5" media="$Number$"/>', /duration must be a whole number, not "2,5"/],
  ['<SegmentTemplate duration="1" timescale="1000000" media="$Number$"/>', /below 1 ms/],
  [
    `<SegmentTemplate media="$Time$"><SegmentTimeline><S t="-${'9'.repeat(20)}" d="1" r="-1"/></SegmentTimeline></SegmentTemplate>`,
    /more than 30,000 years/,
  ],
  ['<BaseURL>file:///a.mp4</BaseURL>', /scheme "file:" is not supported/],
  ['', /Representation "v": it has no SegmentTemplate/],
])('names the fault of %s', (body, reason) => expect(() => one(body)).toThrow(reason));

it('refuses a long timeline that very many representations inherit', () => {
  const template = `<SegmentTemplate media="$Time$"><SegmentTimeline>${'<S d="1"/>'.repeat(2000)}</SegmentTimeline></SegmentTemplate>`;
  const shared = (count: number) =>
    read(
      `<MPD ${LIVE}><Period><AdaptationSet>${template}${'<Representation/>'.repeat(count)}</AdaptationSet></Period></MPD>`,
    );
  expect(shared(10).representations).toHaveLength(10);
  expect(() => shared(600)).toThrow(/inherit more than 1000000 elements/);
});

it('cuts out representations, the sets that they leave empty, and Location', () => {
  const representation = (id: string) =>
    `<d:Representation codecs="a>b" id='${id}'><d:BaseURL>${id}</d:BaseURL></d:Representation>`;
  const sets = [representation('a') + representation('b'), `<!-- <Representation/> -->${representation('c')}`];
  const mpd = read(
    `<d:MPD xmlns:d="urn:d"><d:Location>b.mpd</d:Location><d:Period>${sets.map((set) => `<d:AdaptationSet>${set}</d:AdaptationSet>`).join('')}</d:Period></d:MPD>`,
  );
  expect(mpd.updateUrl).toBe('http://o.example/tv/b.mpd');
  const { children } = readXml(conditionMpd(mpd, (id) => id === 'b'));
  expect(
    children.map((period) => period.children.map((set) => set.children.map(({ attributes }) => attributes.get('id')))),
  ).toEqual([[['b']]]);
});

it('delays the availability times of an MPD, and nothing that looks like them', () => {
  const text = (times: string) =>
    `<!-- <MPD availabilityStartTime="x"> --><d:MPD xmlns:d="urn:d" id=' availabilityEndTime="y"' ${times}></d:MPD>`;
  expect(
    delayMpd(
      text(`availabilityStartTime = '2030-01-01T00:59:59+01:00' availabilityEndTime="2030-01-02T00:00:00"`),
      1500,
    ),
  ).toBe(text('availabilityStartTime="2030-01-01T00:00:00.500Z" availabilityEndTime="2030-01-02T00:00:01.500Z"'));
});

it('takes a name for what the XML reader takes it for', () => {
  const set = '<Representation: id="a"/><Representation id="a"><BaseURL>a</BaseURL></Representation>';
  const mpd = read(`<MPD><Period><AdaptationSet>${set}${set.replaceAll('"a"', '"b"')}</AdaptationSet></Period></MPD>`);
  expect(conditionMpd(mpd, (id) => id === 'b').match(/<Representation:? id="."/g)).toEqual([
    '<Representation: id="a"',
    '<Representation: id="b"',
    '<Representation id="b"',
  ]);
});

it('cuts out a representation whose name ends in a space that only the XML reader allows', () => {
  const set = ['a', 'b'].map((id) => `<Representation\u2028 id="${id}"/>`).join('');
  const mpd = read(`<MPD><Period><BaseURL>a</BaseURL><AdaptationSet>${set}</AdaptationSet></Period></MPD>`);
  expect(conditionMpd(mpd, (id) => id === 'b').match(/id="."/g)).toEqual(['id="b"']);
});
