// Turns a running number into a group, port, TSI and TMGI service id from the operator's pools.
import ipaddr from 'ipaddr.js';

export interface NumberRange {
  first: number;
  last: number;
}

/** Beyond this many groups a larger pool brings nothing. */
const MAX_HOST_BITS = 24;

export function nthOf({ first, last }: NumberRange, n: number): number {
  return first + (n % (last - first + 1));
}

export function nthGroup(cidr: string, n: number): string {
  const [network, prefixLength] = ipaddr.parseCIDR(cidr);
  const bytes = Buffer.from(network.toByteArray());
  const size = 2 ** Math.min(bytes.length * 8 - prefixLength, MAX_HOST_BITS);
  const tail = bytes.readUInt32BE(bytes.length - 4);
  bytes.writeUInt32BE(tail - (tail % size) + (n % size), bytes.length - 4);
  return ipaddr.fromByteArray([...bytes]).toString();
}
