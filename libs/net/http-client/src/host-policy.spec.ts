// The host policy as a function. The resolver is made up, and nothing is ever connected to.
import { admittedAddresses, HostRefused, tunnelRefusal } from './host-policy';

const PUBLIC = '93.184.216.34';
const EVERYTHING = ['*', '0.0.0.0/0', '::/0', 'cdn.example'];

function judge(hosts: string[], url: string, resolved: string[] = [], allowHttp = false) {
  const policy = { hosts, allowHttp, own: { addresses: ['192.168.1.5', '2a00:1::5'], ports: [8443, 443] } };
  return admittedAddresses(policy, new URL(url), async () => resolved);
}

it.each([
  ['cdn.example', 'https://CDN.example./a', PUBLIC],
  ['cdn.example', 'https://cdn.example', '10.0.0.7'],
  ['*.example', 'https://a.b.example', PUBLIC],
  ['*', 'https://any.test', '2a00:2::1'],
  ['*', 'https://any.test', `64:ff9b::${PUBLIC}`],
  ['10.0.0.0/8', 'https://any.test', '10.0.0.7'],
  ['10.0.0.0/8', 'https://any.test', '::ffff:10.0.0.7'],
  ['10.0.0.7', 'https://any.test', '10.0.0.7'],
  ['localhost', 'https://localhost:9000', '127.0.0.1'],
  ['192.168.1.5', 'https://any.test:9000', '192.168.1.5'],
])('%s admits %s at %s', async (pattern, url, address) => {
  expect(await judge([pattern], url, [address])).toEqual([address]);
});

it.each([
  ['cdn.example', 'https://cdn.example.other.test', PUBLIC],
  ['cdn.example', 'https://cdn.example@other.test', PUBLIC],
  ['cdn.example', 'https://cdn.example:9000', '127.0.0.1'],
  ['*.cdn.example', 'https://cdn.example', PUBLIC],
  ['*.cdn.example', 'https://othercdn.example', PUBLIC],
  ['*.cdn.example', 'https://a.cdn.example', '10.0.0.7'],
  ['10.0.0.0/8', 'https://any.test', '11.0.0.1'],
  ['::/0', 'https://any.test', '::ffff:10.0.0.7'],
  ...[
    '127.0.0.1',
    '::1',
    '10.0.0.7',
    '100.64.0.1',
    'fd00::1',
    '::ffff:127.0.0.1',
    '64:ff9b::a00:7',
    '::a00:7',
    '2002:a00:7::',
  ].map((address) => ['*', 'https://any.test:9000', address]),
])('%s does not admit %s at %s', async (pattern, url, address) => {
  await expect(judge([pattern], url, [address])).rejects.toThrow(/not among the hosts/);
});

it.each([
  '169.254.1.1',
  'fe80::1',
  '::ffff:169.254.1.1',
  '64:ff9b::a9fe:101',
  '::a9fe:101',
  '0.0.0.0',
  '::',
  '224.0.0.1',
  'ff02::1',
])('never admits %s, by name or by number', async (address) => {
  const host = address.includes(':') ? `[${address}]` : address;
  await expect(judge(EVERYTHING, 'https://cdn.example', [address])).rejects.toThrow(/never allowed/);
  await expect(judge([...EVERYTHING, address], `https://${host}`)).rejects.toThrow(/never allowed/);
});

it.each([
  '127.0.0.1:8443',
  '127.9.9.9:8443',
  '2130706433:8443',
  '0x7f.1',
  '[::1]:8443',
  '[::ffff:127.0.0.1]',
  '192.168.1.5',
  '[2a00:1::5]',
])('never admits our own port at %s', (host) =>
  expect(judge(EVERYTHING, `https://${host}`)).rejects.toThrow(/belongs to the BM-SC itself/),
);

it('admits no host until the operator names one, and HTTP only on request', async () => {
  await expect(judge([], 'https://cdn.example', [PUBLIC])).rejects.toThrow(HostRefused);
  await expect(judge(['*'], 'http://cdn.example', [PUBLIC])).rejects.toThrow(/use https/);
  await expect(judge(['*'], 'file:///a', [PUBLIC], true)).rejects.toThrow(/file:\/\/ URLs are not allowed/);
  expect(await judge(['*'], 'http://cdn.example', [PUBLIC], true)).toEqual([PUBLIC]);
});

it('resolves once, and hands on only what it judged, so that a name cannot be rebound', async () => {
  const resolve = jest.fn().mockResolvedValueOnce(['127.0.0.1', PUBLIC]).mockResolvedValue(['127.0.0.1']);
  const policy = { hosts: ['*'], allowHttp: false, own: { addresses: [], ports: [] } };
  expect(await admittedAddresses(policy, new URL('https://cdn.example'), resolve)).toEqual([PUBLIC]);
  expect(resolve).toHaveBeenCalledTimes(1);
  await expect(admittedAddresses(policy, new URL('https://cdn.example'), resolve)).rejects.toThrow(HostRefused);
});

it('judges a tunnel as any host, and keeps it off the ports at which we take packets', () => {
  const own = { addresses: ['192.0.2.1'], ports: [8443] };
  const refusalOf = (address: string, port: number) =>
    tunnelRefusal({ hosts: ['0.0.0.0/0'], allowHttp: false, own }, { address, port }, { first: 30_000, last: 30_999 });
  expect([refusalOf('192.0.2.1', 5000), refusalOf('192.0.2.2', 30_000)]).toEqual([undefined, undefined]);
  for (const port of [8443, 30_000, 30_999]) expect(refusalOf('192.0.2.1', port)).toContain('the BM-SC itself');
  expect(refusalOf('169.254.0.1', 5000)).toContain('never allowed');
});

it('admits a tunnel by its address or its range, and by no wildcard', () => {
  const refusalUnder = (...hosts: string[]) =>
    tunnelRefusal(
      { hosts, allowHttp: true, own: { addresses: [], ports: [] } },
      { address: '1.2.3.4', port: 5000 },
      { first: 1, last: 2 },
    );
  expect([refusalUnder('*', '1.2.3.4'), refusalUnder('1.2.3.0/24')]).toEqual([undefined, undefined]);
  for (const wildcard of ['*', '*.4']) expect(refusalUnder(wildcard)).toContain('not a wildcard');
  expect(refusalUnder('1.2.3.5')).toMatch(/allows you$/);
});
