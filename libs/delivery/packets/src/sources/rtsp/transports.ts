// The ways in which an RTSP server sends a medium: between the messages of its connection, or to a pair of UDP ports.
import { addressRefusal } from '@bmsc/http-client';
import { type Connection, type Medium, type RtspClient, transportPair } from '@bmsc/rtsp';
import { type Listener, listenOnPair } from '@bmsc/udp';
import type { SourceContext } from '../source';
import { Keying } from './keying';

export interface Setup {
  client: RtspClient;
  aggregate?: URL;
  medium: Medium;
  index: number;
  context: SourceContext;
  /** RTP or RTCP, in plain. */
  receive: (packet: Buffer) => void;
  fail: (error: Error) => void;
  /** Takes what must be closed at the end. */
  hold: (resource: { close(): unknown }) => void;
}

export async function setUpInterleaved({ client, aggregate, medium, index, receive }: Setup): Promise<void> {
  const wanted = [2 * index, 2 * index + 1];
  const offer = `${medium.protocol}/TCP;unicast;interleaved=${wanted.join('-')}`;
  const { connection, transport } = await client.setUp(medium.control, aggregate, () => Promise.resolve(offer));
  for (const channel of transportPair(transport, 'interleaved') ?? wanted) connection.receivers.set(channel, receive);
}

/** Only datagrams from the address of the RTSP server are taken, and only that address is sent to. */
export async function setUpUdp({ client, aggregate, medium, context, receive, fail, hold }: Setup): Promise<void> {
  const { fingerprints } = medium;
  const keyings: Keying[] = [];
  let pair: Listener[] = [];
  const offer = async (server: Connection): Promise<string> => {
    pair = await listenOnPair(server.localAddress, (index, datagram, { address }) => {
      if (address !== server.remoteAddress) return context.refusedPeer(`${address} is not the RTSP server`);
      const packet = fingerprints ? keyings.at(index)?.open(datagram) : datagram;
      if (packet) receive(packet);
    });
    pair.forEach(hold);
    return `${medium.protocol};unicast;client_port=${pair[0].port}-${pair[1].port}`;
  };
  const { connection, transport } = await client.setUp(medium.control, aggregate, offer);
  if (!fingerprints) return;
  const ports = transportPair(transport, 'server_port');
  if (!ports || ports.some((port) => port > 0xffff)) throw new Error('the answer to SETUP has no server_port for DTLS');
  for (const [index, port] of ports.entries()) {
    const to = { address: connection.remoteAddress, port };
    const refusal = addressRefusal(context.access().policy, connection.hostname, to.address, port);
    if (refusal) throw new Error(refusal);
    keyings.push(await Keying.start(fingerprints, context, (datagram) => pair[index].send(datagram, to), fail));
    hold(keyings[index]);
  }
}
