// IP addresses and UDP endpoints: read from text, classified, and written.
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

export interface Endpoint {
  address: string;
  port: number;
}

export const IPV4_HEADER_BYTES = 20;
export const IPV6_HEADER_BYTES = 40;
export const UDP_HEADER_BYTES = 8;

/** Reads `232.1.1.1:4000` or `[ff3e::1]:4000`. The address comes back in its canonical form. */
export function parseEndpoint(text: string): Endpoint {
  const match = /^(?:\[([^\]]+)\]|([^:[\]]+)):(\d+)$/.exec(text.trim());
  if (!match) throw new Error(`"${text}" is not ADDRESS:PORT, such as 232.1.1.1:4000 or [ff3e::1]:4000.`);
  const port = Number(match[3]);
  if (port < 1 || port > 0xffff) throw new Error(`The port in "${text}" must be from 1 to 65535.`);
  return { address: canonicalAddress(match[1] ?? match[2]), port };
}

export function formatEndpoint({ address, port }: Endpoint): string {
  return address.includes(':') ? `[${address}]:${port}` : `${address}:${port}`;
}

export function canonicalAddress(address: string): string {
  return parseAddress(address).toString();
}

export function familyOf(address: string): 4 | 6 {
  return parseAddress(address).kind() === 'ipv4' ? 4 : 6;
}

export function isMulticast(address: string): boolean {
  return isIP(address) !== 0 && parseAddress(address).range() === 'multicast';
}

export function isLoopback(address: string): boolean {
  return parseAddress(address).range() === 'loopback';
}

/** Whether a listener on this host or address takes every interface. */
export function isWildcard(host: string): boolean {
  return /^(0\.0\.0\.0|[0:]+)$/.test(host);
}

/** The bytes that the IP and UDP headers add to each datagram sent to this address. */
export function ipOverheadBytes(address: string): number {
  return (familyOf(address) === 4 ? IPV4_HEADER_BYTES : IPV6_HEADER_BYTES) + UDP_HEADER_BYTES;
}

export function addressBytes(address: string): Buffer {
  return Buffer.from(parseAddress(address).toByteArray());
}

export function addressFromBytes(bytes: Uint8Array): string {
  return bytes.length === 4
    ? `${bytes[0]}.${bytes[1]}.${bytes[2]}.${bytes[3]}`
    : ipaddr.fromByteArray([...bytes]).toString();
}

function parseAddress(address: string): ipaddr.IPv4 | ipaddr.IPv6 {
  // ipaddr.js alone would take "1" and "0x7f.1" for IPv4 addresses.
  if (!isIP(address) || address.includes('%')) throw new Error(`"${address}" is not an IPv4 or IPv6 address.`);
  return ipaddr.parse(address);
}
