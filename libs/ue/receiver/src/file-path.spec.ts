import { pathSegments } from './file-path';

describe('pathSegments', () => {
  it.each([
    ['https://user@host:8080/a/b%20c.txt?v=1#x', 'a/b c.txt'],
    ['file:///a.bin', 'a.bin'],
    ['/etc//./passwd', 'etc/passwd'],
    ['caf%C3%A9/100%.txt', 'café/100%.txt'],
    ['caf%E9', 'caf%E9'],
    ['a..b/%252e%252e', 'a..b/%2e%2e'],
    ['http://host/folder/', 'folder/index'],
    ['http://host', 'index'],
  ])('maps %s to %s', (location, path) => expect(pathSegments(location).join('/')).toBe(path));

  it.each(['../a', 'http://host/a/../../b', '%2e%2e/a', 'a/..%2fb', '..\\a', 'a%00b'])('refuses %s', (location) => {
    expect(() => pathSegments(location)).toThrow(/its path holds/);
  });
});
