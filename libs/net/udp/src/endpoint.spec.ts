import { formatEndpoint, ipOverheadBytes, isMulticast, parseEndpoint } from './endpoint';

describe('endpoints', () => {
  it.each([
    ['232.1.1.1:4000', '232.1.1.1:4000'],
    [' 127.0.0.1:65535 ', '127.0.0.1:65535'],
    ['[FF3E:0:0::0001]:1', '[ff3e::1]:1'],
  ])('reads "%s" as %s', (text, canonical) => {
    expect(formatEndpoint(parseEndpoint(text))).toBe(canonical);
  });

  it.each([
    ['232.1.1.1', 'is not ADDRESS:PORT'],
    ['ff3e::1:4000', '[ff3e::1]:4000'],
    ['232.1.1.1:0', 'from 1 to 65535'],
    ['232.1.1.1:65536', 'from 1 to 65535'],
    ['localhost:4000', '"localhost" is not an IPv4 or IPv6 address'],
    ['232.1.1:4000', 'not an IPv4 or IPv6 address'],
    ['0x7f.1:4000', 'not an IPv4 or IPv6 address'],
  ])('refuses %s', (text, message) => {
    expect(() => parseEndpoint(text)).toThrow(message);
  });

  it('tells groups from hosts', () => {
    const addresses = [
      '223.255.255.255',
      '224.0.0.0',
      '239.255.255.255',
      '240.0.0.0',
      'ff02::1',
      'fe80::1',
      'ff::1',
      'x',
    ];
    expect(addresses.filter(isMulticast)).toEqual(['224.0.0.0', '239.255.255.255', 'ff02::1']);
  });

  it('counts the headers of both families', () => {
    expect([ipOverheadBytes('232.1.1.1'), ipOverheadBytes('ff3e::1')]).toEqual([28, 48]);
  });
});
