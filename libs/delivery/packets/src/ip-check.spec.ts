import { IpCheck } from './ip-check';

const UDP = '0009138c000a00006869';
const V4 = `4500001e0001000008110000c0000201ef010203${UDP}`;
const V6 = `60000000000a1108${'20010db8'.padEnd(31, '0')}1${'ff3e'.padEnd(31, '0')}1${UDP}`;

function faultOf(group: string | undefined, hex: string) {
  const check = new IpCheck(group);
  return check.passes(Buffer.from(hex, 'hex')) ? 'none' : check.fault;
}

it.each([
  ['none', '239.1.2.3', V4],
  ['none', '239.1.2.3', V4.replace('4500001e', '46000022').replace(UDP, `94040000${UDP}`)],
  ['none', 'ff3e::1', V6],
  ['none', undefined, V4],
  ['none', undefined, V6],
  ['no multicast group', undefined, V4.replace('ef010203', 'c0000202')],
  ['no multicast group', undefined, V6.replace('ff3e', '2001')],
  ['addressed to 239.1.2.3', '239.1.2.4', V4],
  ['addressed to ff3e::1', 'ff3e::2', V6],
  ['not an IPv4 packet', '239.1.2.3', V6],
  ['not an IPv4 packet', '239.1.2.3', ''],
  ['not an IPv6 packet', 'ff3e::1', V6.slice(0, 90)],
  ['a fragment', '239.1.2.3', V4.replace('00010000', '00012000')],
  ['no UDP header', '239.1.2.3', V4.replace('0811', '0802')],
  ['contradicts', '239.1.2.3', `${V4}00`],
  ['contradicts', 'ff3e::1', V6.replace('138c000a', '138c000b')],
  ['port 0', '239.1.2.3', V4.replace('138c', '0000')],
])('finds the fault: %s', (fault, group, hex) => {
  expect(faultOf(group, hex)).toContain(fault);
});
