// Finds a free even port and the one above it, as RTP and RTCP need them (RFC 3550 11).
import type { Endpoint } from './endpoint';
import { listen, type Listener } from './listen';

const ATTEMPTS = 32;

/** `onDatagram` is told 0 for the even port and 1 for the odd one. */
export async function listenOnPair(
  address: string,
  onDatagram: (index: number, payload: Buffer, source: Endpoint) => void,
): Promise<[Listener, Listener]> {
  for (let attempt = 1; ; attempt++) {
    let index = 0;
    const first = await listen({ address, port: 0 }, (payload, source) => onDatagram(index, payload, source));
    index = first.port % 2;
    try {
      const other = await listen({ address, port: first.port ^ 1 }, (...datagram) =>
        onDatagram(1 - index, ...datagram),
      );
      return index === 0 ? [first, other] : [other, first];
    } catch (error) {
      await first.close();
      if (attempt === ATTEMPTS) throw error;
    }
  }
}
