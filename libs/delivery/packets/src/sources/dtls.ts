// DTLS with both certificates verified (TS 26.348 5.5.4): one server for each flow's port, one record for each packet.
import type { X509Certificate } from 'node:crypto';
import { DtlsContext, DtlsServer } from '@bmsc/dtls';
import { formatEndpoint, listen, type Listener } from '@bmsc/udp';
import { holdListeners } from './sockets';
import type { Source, SourceContext } from './source';
import type { PortSettings } from './udp';

const TICK_MS = 250;

const fingerprintOf = ({ fingerprint256 }: X509Certificate): string => fingerprint256.replaceAll(':', '').toLowerCase();

export const runDtls: Source<PortSettings> = async ({ address, ports }, context) => {
  const dtls = await DtlsContext.create({
    identity: context.credentials.server,
    refusal: (certificate) =>
      context.access().fingerprints.includes(fingerprintOf(certificate))
        ? undefined
        : 'its certificate is not a valid one of this provider with a role that may ingest',
  });
  try {
    await holdListeners(ports, (port, flow) => serve(dtls, address, port, flow, context), context);
  } finally {
    dtls.release();
  }
};

async function serve(
  dtls: DtlsContext,
  address: string,
  port: number,
  flow: number,
  context: SourceContext,
): Promise<Pick<Listener, 'close'>> {
  const server = new DtlsServer(dtls, {
    send: (datagram, peer) => listener.send(datagram, peer),
    onData: (payload) => context.deliver(flow, payload),
    onFailure: (reason, peer) => context.refusedPeer(`${formatEndpoint(peer)} on port ${port}: ${reason}`),
  });
  const listener: Listener = await listen({ address, port }, (datagram, peer) => server.receive(datagram, peer));
  const timer = setInterval(() => server.tick(), TICK_MS);
  return {
    async close(): Promise<void> {
      clearInterval(timer);
      server.close();
      // Lets the closing alerts out.
      await new Promise(setImmediate);
      await listener.close();
    },
  };
}
