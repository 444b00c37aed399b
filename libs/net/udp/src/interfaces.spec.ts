import { checkDestination, findInterface, sourceAddress } from './interfaces';

jest.mock('node:os', () => ({
  networkInterfaces: () => ({
    lo: [
      { family: 'IPv4', address: '127.0.0.1' },
      { family: 'IPv6', address: '::1', scopeid: 0 },
    ],
    lab0: [
      { family: 'IPv4', address: '198.51.100.2' },
      { family: 'IPv6', address: 'fe80::2', scopeid: 2 },
      { family: 'IPv6', address: '2001:db8::2', scopeid: 0 },
    ],
    old0: [{ family: 'IPv4', address: '203.0.113.2' }],
  }),
}));

describe('interfaces', () => {
  it.each([
    ['232.1.1.1', undefined, '127.0.0.1'],
    ['ff3e::1', undefined, '::1'],
    ['232.1.1.1', '127.0.0.2', '127.0.0.2'],
    ['232.1.1.1', 'lab0', '198.51.100.2'],
    ['232.1.1.1', '192.0.2.10', '192.0.2.10'],
    ['ff3e::1', 'lab0', '2001:db8::2'],
    ['ff3e::1', '198.51.100.2', '2001:db8::2'],
    ['ff3e::1', '127.0.0.1', '::1'],
    ['ff02::1', 'FE80::2', 'fe80::2'],
  ])('sends to %s on %s from %s', (destination, wanted, source) => {
    expect(sourceAddress(destination, wanted)).toBe(source);
  });

  it('names the interfaces that there are, and a missing family', () => {
    expect(() => findInterface(4, 'eth9')).toThrow(/"eth9".*lo \(127.0.0.1\), lab0 \(198.51.100.2\)/);
    expect(() => findInterface(6, 'old0')).toThrow('old0 has no IPv6 address');
  });

  it('lets nothing go to another host until an interface is named', () => {
    for (const here of ['232.1.1.1', 'ff3e::1', '127.0.0.9', '::1', '198.51.100.2']) {
      expect(() => checkDestination(here)).not.toThrow();
    }
    for (const away of ['198.51.100.7', '2001:db8::7']) {
      expect(() => checkDestination(away)).toThrow('name an interface');
      expect(() => checkDestination(away, 'lo')).toThrow('name an interface');
      expect(() => checkDestination(away, 'lab0')).not.toThrow();
    }
  });
});
