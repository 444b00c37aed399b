// Decides where the BM-SC may connect on a provider's word. It judges resolved addresses, never names alone.
import ipaddr from 'ipaddr.js';

type Address = ipaddr.IPv4 | ipaddr.IPv6;

export interface HostPolicy {
  hosts: string[];
  /** Whether HTTP and RTSP may go without TLS. */
  allowHttp: boolean;
  /** The addresses and ports that the BM-SC itself listens on. */
  own: { addresses: string[]; ports: number[] };
}

export type Resolver = (hostname: string) => Promise<string[]>;

export class HostRefused extends Error {}

const NEVER_ADMITTED = ['linkLocal', 'unspecified', 'multicast', 'broadcast'];
const USUAL_PORTS: Record<string, number> = { 'http:': 80, 'https:': 443, 'rtsp:': 554, 'rtsps:': 322 };
const NAT64 = ipaddr.parseCIDR('64:ff9b::/96');
/** The IPv4-compatible addresses of RFC 4291 2.5.5.1. The block also holds ::1, which is none. */
const COMPATIBLE = ipaddr.parseCIDR('::/96');

/** An IPv6 address that carries an IPv4 one is judged as that. */
function parseAddress(text: string): Address {
  const address = ipaddr.process(text);
  const translated =
    address.kind() === 'ipv6' &&
    (address.match(NAT64) || (address.match(COMPATIBLE) && address.range() !== 'loopback'));
  return translated ? ipaddr.fromByteArray(address.toByteArray().slice(12)) : address;
}

function admits(pattern: string, hostname: string, address: Address): boolean {
  if (ipaddr.isValidCIDR(pattern)) {
    const range = ipaddr.parseCIDR(pattern);
    return range[0].kind() === address.kind() && address.match(range);
  }
  if (ipaddr.isValid(pattern)) return parseAddress(pattern).toString() === address.toString();
  if (!pattern.startsWith('*')) {
    // Whoever controls a name could point it at this machine, so only "localhost" leads to loopback by name.
    return pattern === hostname && (address.range() !== 'loopback' || hostname === 'localhost');
  }
  return hostname.endsWith(pattern.slice(1)) && address.range() === 'unicast';
}

/** A URL puts its host into lower case and the usual form of an address only under a scheme such as http. */
export const hostnameOf = (url: URL): string => new URL(`http://${url.host}`).hostname.replace(/^\[|\]$|\.$/g, '');

export const portOf = ({ port, protocol }: URL): number => Number(port || USUAL_PORTS[protocol]);

/** Why this port of one of a host's addresses may not be reached, if so. */
export function addressRefusal(policy: HostPolicy, hostname: string, text: string, port: number): string | undefined {
  const address = parseAddress(text);
  if (NEVER_ADMITTED.includes(address.range())) {
    return `${text} is a link-local, multicast or unspecified address, which is never allowed`;
  }
  const local =
    address.range() === 'loopback' ||
    policy.own.addresses.some((own) => parseAddress(own).toString() === address.toString());
  if (local && policy.own.ports.includes(port)) return `port ${port} of ${text} belongs to the BM-SC itself`;
  if (policy.hosts.some((pattern) => admits(pattern, hostname, address))) return undefined;
  return `${hostname === text ? text : `${hostname} (${text})`} is not among the hosts that the operator allows you`;
}

/**
 * The far end cannot decline a stream of UDP, so no wildcard admits it. Packets must not be turned back into the BM-SC
 * either, so the ports at which it takes them count as its own.
 */
export function tunnelRefusal(
  policy: HostPolicy,
  { address, port }: { address: string; port: number },
  ingestPorts: { first: number; last: number },
): string | undefined {
  const ports = port >= ingestPorts.first && port <= ingestPorts.last ? [port] : policy.own.ports;
  const hosts = policy.hosts.filter((pattern) => !pattern.startsWith('*'));
  const refusal = addressRefusal({ ...policy, hosts, own: { ...policy.own, ports } }, address, address, port);
  const isWildcardOnly = !isWithin(hosts, address) && isWithin(policy.hosts, address);
  return isWildcardOnly ? `${refusal}; a tunnel needs its address or a CIDR range there, not a wildcard` : refusal;
}

/** Whether an address is among these addresses and CIDR blocks. */
export function isWithin(patterns: string[], text: string): boolean {
  return patterns.some((pattern) => admits(pattern, text, parseAddress(text)));
}

/** Whether a multicast source's packets may be taken from this address. No name is resolved for it. */
export const admitsSender = ({ hosts }: HostPolicy, address: string): boolean => isWithin(hosts, address);

/** The addresses of the URL's host that may be connected to. The caller must use these, and not resolve again. */
export async function admittedAddresses(
  policy: HostPolicy,
  url: URL,
  resolve: Resolver,
  scheme: 'http' | 'rtsp' = 'http',
): Promise<string[]> {
  if (url.protocol !== `${scheme}s:` && !(url.protocol === `${scheme}:` && policy.allowHttp)) {
    throw new HostRefused(`${url.protocol}// URLs are not allowed for you; use ${scheme}s://`);
  }
  const hostname = hostnameOf(url);
  const addresses = ipaddr.isValid(hostname) ? [hostname] : await resolve(hostname);
  const refusals = addresses.map((address) => addressRefusal(policy, hostname, address, portOf(url)));
  const admitted = addresses.filter((_, index) => refusals[index] === undefined);
  if (admitted.length === 0) throw new HostRefused(refusals[0] ?? `${hostname} has no address`);
  return admitted;
}
