import { readMoodHeader, writeMoodAreas, writeMoodHeader } from './mood-header';

it.each([
  [{}, ''],
  [{ place: '00101000001A' }, '00101000001A;'],
  [{ serviceId: 'urn:a' }, ';"urn:a"'],
  [{ place: writeMoodAreas([1, 2], [2]), serviceId: 'urn:a;"b\\' }, '1,2--2;"urn:a;\\"b\\\\"'],
  [{ place: 'http://a.example/usd.xml;v=2', serviceId: 'urn:a' }, 'http://a.example/usd.xml;v=2;"urn:a"'],
])('writes and reads the MooD header %j', (header, value) => {
  expect(writeMoodHeader(header)).toBe(value);
  expect(readMoodHeader(value)).toEqual(header);
});

it('reads a service id that has no quotation marks, or no semicolon', () => {
  expect(readMoodHeader('usd.xml; urn:a')).toEqual({ place: 'usd.xml', serviceId: 'urn:a' });
  expect(['urn:a', '"urn:a"'].map(readMoodHeader)).toEqual([{ serviceId: 'urn:a' }, { serviceId: 'urn:a' }]);
});

it('lets no service id break the header', () => {
  expect(writeMoodHeader({ serviceId: 'urn:ü\r\nX: 1' })).toBe(';"urn:%C3%BC%0D%0AX: 1"');
});
