// Plain UDP: whatever reaches a flow's port is that flow's.
import { type Endpoint, listen } from '@bmsc/udp';
import { holdListeners } from './sockets';
import type { Source } from './source';

export interface PortSettings {
  address: string;
  ports: number[];
}

export interface UdpSettings extends PortSettings {
  /** The only one that is heard. Without a port, it may send from any. */
  sender?: { address: string; port?: number };
}

export function isFrom(sender: UdpSettings['sender'], from: Endpoint): boolean {
  // A socket that is bound to :: names an IPv4 sender in its mapped form.
  const address = from.address.replace(/^::ffff:(?=\d+\.)|%.*/, '');
  return !sender || (sender.address === address && (sender.port ?? from.port) === from.port);
}

export const runUdp: Source<UdpSettings> = ({ address, ports, sender }, context) =>
  holdListeners(
    ports,
    (port, flow) =>
      listen({ address, port }, (payload, from) => {
        if (isFrom(sender, from)) context.deliver(flow, payload);
      }),
    context,
  );
