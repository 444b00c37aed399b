import { clipCues, readCues, writeAss, writeWebVtt } from './captions';

const CUES = [
  { startMs: 1500, endMs: 2000, lines: ['Fish & chips', '12'] },
  { startMs: 3_600_000, endMs: 3_601_000, lines: ['1 < 2'] },
];

it.each([
  '1\n00:00:01,500 --> 00:00:02,000\n{\\an8}<b>Fish</b> & chips\n12\n\n2\n01:00:00,000 --> 01:00:01,000\n1 < 2',
  '1\r\n0:0:1,5-->0:0:2,0 X1:5\r\n\r\nFish & chips \r\n12\r\n2\r\n01:00:00,000 --> 01:00:01,000\r\n1 < 2\r\n\r\n',
  'WEBVTT\n\nNOTE one\ntwo\n\nlast\n01:00:00.000 --> 01:00:01.000\n1 &lt; 2\n\nfirst\n00:01.500 --> 00:02.000 line:0\n<v Al>Fish &amp; chips\n12\n',
  '1\n\n00:00:01,500 --> 00:00:02,000\n\nFish & chips\n\n12\n\n\n\n2\n\n01:00:00,000 --> 01:00:01,000\n\n1 < 2\n',
  'WEBVTT\n\n00:00.000 --> 00:01.000\n\nNOTE empty\n\n00:01.000 --> 00:01.500\n\nfirst\n00:01.500 --> 00:02.000\n \nFish &#38; chips\n12\n\n01:00:00.000 --> 01:00:01.000\n1&#10;&#x3C; 2',
  writeWebVtt(CUES),
])('reads the cues of %j', (text) => {
  expect(readCues(text)).toEqual(CUES);
});

it('names the line of a time that it cannot read, and refuses other formats', () => {
  expect(() => readCues('1\n00:00:01 --> 00:00:02\nHello')).toThrow('line 2 of the captions');
  expect(() => readCues('#EXTM3U\nsecret.ts')).toThrow('neither SubRip nor WebVTT');
});

it.each([
  '00:00:03,000 –> 00:00:04,000',
  '00:00:03,000 → 00:00:04,000',
  '00:00:03,000 --&gt; 00:00:04,000',
  '00:00:03, 000 --> 00:00:04, 000',
  '-00:00:03,000 --> 00:00:04,000',
])('does not take %s for the text of the cue before', (timing) => {
  expect(() => readCues(`1\n00:00:01,000 --> 00:00:02,000\nOne\n\n2\n${timing}\nTwo`)).toThrow(
    'line 6 of the captions',
  );
});

it('keeps text that only looks like times or like a reference', () => {
  const lines = ['1990 -> 2000', '&#9999999; &c;'];
  expect(readCues(['00:01.000 --> 00:02.000', ...lines].join('\n'))[0].lines).toEqual(lines);
});

it('cuts the cues to an excerpt', () => {
  expect(clipCues(CUES, { start: 1.6, duration: 0.3 })).toEqual([{ ...CUES[0], startMs: 0, endMs: 300 }]);
});

it('leaves libass no code to obey', () => {
  expect(writeAss([{ ...CUES[0], lines: ['{\\b1}a', 'b'] }])).toContain(
    'Dialogue: 00:00:01.50,00:00:02.00,Default,\\{\\\u2060b1\\}a\\Nb\n',
  );
});
