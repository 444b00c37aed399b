// Streams the datagrams of a capture, with those of a tunnel taken out of it.
import { type CapturedDatagram, readCapture, type UdpDatagram } from '@bmsc/pcap';
import { TunnelReader } from './tunnel-reader';

export interface UnwrappedDatagram extends CapturedDatagram {
  /** The datagram that carried it. */
  outer?: UdpDatagram;
}

export async function* readUnwrapped(path: string): AsyncGenerator<UnwrappedDatagram> {
  const tunnels = new TunnelReader();
  for await (const datagram of readCapture(path)) {
    const inner = tunnels.read(datagram.payload, datagram.source);
    yield inner ? { ...inner, timeMs: datagram.timeMs, outer: datagram } : datagram;
  }
}
