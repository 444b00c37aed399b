// SRTP on one port, keyed by a DTLS handshake in which the BM-SC is the client (RFC 5764; TS 26.348 5.5.3).
import { createHash, type X509Certificate } from 'node:crypto';
import { Association, DtlsContext, isDtls } from '@bmsc/dtls';
import { SRTP_TAG_BYTES, SrtpReceiver } from '@bmsc/rtp';
import type { SourceContext } from '../source';

type Profile = keyof typeof SRTP_TAG_BYTES;

const TICK_MS = 250;
const HASHES = ['sha-256', 'sha-384', 'sha-512'];

const hashOf = ({ raw }: X509Certificate, name: string): string =>
  createHash(name.replace('-', '')).update(raw).digest('hex');

/** The SDP's fingerprints decide (RFC 8122). Without any, the certificate must be one that the provider registered. */
function refusalOf(certificate: X509Certificate, fingerprints: string[], context: SourceContext): string | undefined {
  if (fingerprints.length === 0) {
    if (context.access().fingerprints.includes(hashOf(certificate, 'sha-256'))) return undefined;
    return "the SDP has no a=fingerprint, and the server's certificate is not registered for this provider";
  }
  const stated = fingerprints.map((text) => text.replaceAll(':', ''));
  if (HASHES.some((name) => stated.includes(`${name} ${hashOf(certificate, name)}`))) return undefined;
  return `the server's certificate does not match an a=fingerprint of the SDP (${HASHES.join(', ')})`;
}

export class Keying {
  private readonly association: Association;
  private readonly timer = setInterval(() => this.association.tick(), TICK_MS);
  private srtp?: SrtpReceiver;

  static async start(
    fingerprints: string[],
    context: SourceContext,
    send: (datagram: Buffer) => void,
    fail: (error: Error) => void,
  ): Promise<Keying> {
    const dtls = await DtlsContext.create({
      identity: context.credentials.client,
      refusal: (certificate) => refusalOf(certificate, fingerprints, context),
      srtpProfiles: Object.keys(SRTP_TAG_BYTES) as Profile[],
    });
    try {
      return new Keying(dtls, send, fail);
    } finally {
      dtls.release();
    }
  }

  private constructor(dtls: DtlsContext, send: (datagram: Buffer) => void, fail: (error: Error) => void) {
    this.association = new Association(dtls, {
      send,
      onOpen: () => {
        const keys = this.association.srtpKeys();
        if (keys) this.srtp = new SrtpReceiver(keys.server, SRTP_TAG_BYTES[keys.profile as Profile]);
        else fail(new Error(`DTLS failed: the server must offer ${Object.keys(SRTP_TAG_BYTES).join(' or ')}`));
      },
      onEnd: (failure = 'the server closed it') => fail(new Error(`DTLS failed: ${failure}`)),
    });
    this.association.connect();
  }

  /** The plain packet, if the datagram is an authentic one. */
  open(datagram: Buffer): Buffer | undefined {
    if (!isDtls(datagram)) return this.srtp?.open(datagram);
    this.association.receive(datagram);
    return undefined;
  }

  close(): void {
    clearInterval(this.timer);
    this.association.close();
  }
}
