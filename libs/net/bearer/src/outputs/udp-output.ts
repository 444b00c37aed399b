// Opens the socket of a flow, with its interface, TTL and DSCP, and chooses the path by which it sends.
import {
  type BatchCalls,
  checkDestination,
  describeSystemError,
  descriptorOf,
  type Endpoint,
  familyOf,
  findInterface,
  formatEndpoint,
  isLoopback,
  isMulticast,
  loadBatchCalls,
  setDscp,
  sourceAddress,
} from '@bmsc/udp';
import type { FlowSettings, NetworkSettings } from '../network';
import { BatchedOutput } from './batched-output';
import type { Output } from './output';
import { PortableOutput } from './portable-output';

export async function openUdpOutput(
  network: NetworkSettings,
  flow: Pick<FlowSettings, 'address' | 'dscp'>,
): Promise<Output> {
  const family = familyOf(flow.address);
  checkDestination(flow.address, network.interface);
  const local = findInterface(family, network.interface).scoped;
  const calls = await batchCallsFor(network.sendPath);
  // It is ESM-only, and the package's entries, which load this file, must load under jest.
  const { DgramAsPromised } = await import('dgram-as-promised');
  const socket = DgramAsPromised.createSocket(`udp${family}`);
  try {
    await socket.bind({ address: local, port: 0 });
    if (isMulticast(flow.address)) {
      socket.setMulticastInterface(local).setMulticastTTL(network.ttl).setMulticastLoopback(true);
    } else {
      socket.setTTL(network.ttl);
    }
    const dscp = flow.dscp ?? network.dscp;
    if (dscp !== 0) await setDscp(descriptorOf(socket.socket), family, dscp);
    if (!calls) return new PortableOutput(socket, flow.address);
    const fd = descriptorOf(socket.socket);
    const offload = network.sendPath === 'offload' && calls.canOffload(fd);
    return new BatchedOutput(calls, { fd, close: () => socket.close() }, flow.address, offload);
  } catch (error) {
    await socket.close();
    throw error;
  }
}

export function describeSendFailure(error: unknown, network: NetworkSettings, to: Endpoint): string {
  const cause = describeSystemError(error).replace(/\.$/, '');
  const unrouted = (error as NodeJS.ErrnoException).code === 'ENETUNREACH' && process.platform === 'linux';
  const hint =
    unrouted && familyOf(to.address) === 6 && isMulticast(to.address) && usesLoopback(network, to)
      ? ' On loopback, IPv6 multicast needs a route: ip -6 route add local ff00::/8 dev lo table local'
      : '';
  return `Cannot send to ${formatEndpoint(to)}: ${cause}.${hint}`;
}

function usesLoopback(network: NetworkSettings, to: Endpoint): boolean {
  try {
    return isLoopback(sourceAddress(to.address, network.interface));
  } catch {
    return false; // The interface is gone, which the loopback one never is.
  }
}

async function batchCallsFor(path: NetworkSettings['sendPath']): Promise<BatchCalls | undefined> {
  if (path === 'portable') return undefined;
  return path === 'auto' ? loadBatchCalls().catch(() => undefined) : loadBatchCalls();
}
