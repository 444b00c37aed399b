// Which of this machine's network interfaces a flow uses. It is the loopback interface until another is named.
import { type NetworkInterfaceInfo, networkInterfaces } from 'node:os';
import { isIP } from 'node:net';
import { canonicalAddress, familyOf, isLoopback, isMulticast } from './endpoint';

export interface LocalInterface {
  /** The interface's address in the flow's family. */
  address: string;
  /** The same as sockets take it: an IPv6 address carries its zone. */
  scoped: string;
}

const LOOPBACK = { 4: '127.0.0.1', 6: '::1' };

/** `wanted` is an interface's name or any of its addresses, of either family. */
export function findInterface(family: 4 | 6, wanted: string = LOOPBACK[family]): LocalInterface {
  const address = isIP(wanted) ? canonicalAddress(wanted) : undefined;
  if (address && family === 4 && familyOf(address) === 4 && isLoopback(address)) return { address, scoped: address };

  const all = Object.entries(networkInterfaces()) as [string, NetworkInterfaceInfo[]][];
  const found = all.find(([name, entries]) => name === wanted || entries.some((entry) => entry.address === address));
  if (!found) {
    const known = all.map(([name, entries]) => `${name} (${entries[0].address})`).join(', ');
    throw new Error(`No network interface that is up has the name or address "${wanted}". There are: ${known}.`);
  }
  const [name, entries] = found;
  const usable = entries.filter((entry) => entry.family === `IPv${family}`);
  const chosen =
    usable.find((entry) => entry.address === address) ?? usable.find((entry) => !entry.scopeid) ?? usable[0];
  if (!chosen) throw new Error(`The network interface ${name} has no IPv${family} address.`);
  const zone = process.platform === 'win32' ? chosen.scopeid : name;
  return { address: chosen.address, scoped: family === 4 ? chosen.address : `${chosen.address}%${zone}` };
}

/** The source address that packets to `destination` will carry. An address may be that of a sender elsewhere. */
export function sourceAddress(destination: string, wantedInterface?: string): string {
  const family = familyOf(destination);
  if (wantedInterface === undefined) return LOOPBACK[family];
  if (isIP(wantedInterface) === family) return canonicalAddress(wantedInterface);
  return findInterface(family, wantedInterface).address;
}

/** Throws if packets to `destination` would have to leave the machine though the interface is the loopback one. */
export function checkDestination(destination: string, wantedInterface?: string): void {
  if (!isLoopback(sourceAddress(destination, wantedInterface)) || isMulticast(destination)) return;
  const address = canonicalAddress(destination);
  const own = Object.values(networkInterfaces()).flatMap((entries) => entries ?? []);
  if (isLoopback(address) || own.some((entry) => entry.address === address)) return;
  throw new Error(`${destination} is another host, which the loopback interface cannot reach: name an interface.`);
}
