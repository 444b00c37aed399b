import { readBundle } from '../bundle/read-bundle';
import { writeBundle } from '../bundle/write-bundle';
import { MBS_CONTENT_TYPES } from './model';

const description = (serviceId: string, more = {}) => ({
  serviceId,
  distributionSessionDescription: { distributionMethod: 'OBJECT', sessionDescriptionLocator: 'a.sdp', ...more },
});
const read = (value: unknown) => readBundle(Buffer.from(JSON.stringify(value)));

it('reads alternative content, from a file that Windows saved', () => {
  const group = [{ basePattern: 'http://a/low/' }, { basePattern: 'http://a/high/' }];
  const appServiceDescription = { mediaEntryPointLocator: 'http://a/live.mpd', alternativeContents: [group] };
  const text = `\ufeff${JSON.stringify({ ...description('urn:a'), appServiceDescription })}\r\n`;
  const [{ appServices }] = readBundle(Buffer.from(text, 'utf16le')).services;
  expect(appServices[0].alternativeContent).toEqual([['http://a/low/', 'http://a/high/']]);
});

it('skips a service with a bad value, and names it', () => {
  const objectRepairParameters = { postObjectRepair: { offsetTime: 'soon' } };
  const { services, warnings } = read([description('urn:a', { objectRepairParameters }), description('urn:b')]);
  expect(services.map(({ serviceId }) => serviceId)).toEqual(['urn:b']);
  expect(warnings[0]).toMatch(/urn:a.*postObjectRepair\/offsetTime is "soon"/);
});

it('loses only the part of a bundle whose JSON is broken', () => {
  const parts = ['[{"serviceId": "urn:a",}]', JSON.stringify(description('urn:b'))].map((text, index) => ({
    location: `file:///${index}.json`,
    contentType: MBS_CONTENT_TYPES.json,
    body: Buffer.from(text),
    ...{ version: 1, validFromSeconds: 0, validUntilSeconds: null },
  }));
  const { services, warnings } = readBundle(writeBundle(parts).body);
  expect([services.length, warnings[0]]).toEqual([1, expect.stringContaining('it is not valid JSON')]);
});

it('says so of JSON that is no announcement', () => {
  expect(() => read({ name: 'a' })).toThrow('holds no UserServiceDescription');
});

it('replaces half a surrogate pair, which no URL can hold', () => {
  expect(read(description('urn:\ud800')).services[0].serviceId).toBe('urn:\ufffd');
});
