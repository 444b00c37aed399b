// What the associations of one endpoint share: its identity, and whom it accepts.
import type { X509Certificate } from 'node:crypto';
import { Callbacks } from './callbacks';
import { loadOpenSsl, type OpenSsl, type Pointer, takeError, withBio } from './openssl';
import type { SrtpProfile } from './srtp';

export interface DtlsOptions {
  /** PEM: the certificate with its chain behind it, and the key. */
  identity: { cert: string; key: string };
  /** PEM authorities, from which `isTrusted` follows. */
  trust?: string[];
  /** Why the peer's certificate is not accepted, or undefined if it is. A peer without one is never accepted. */
  refusal(certificate: X509Certificate, isTrusted: boolean): string | undefined;
  /** To offer or accept, the preferred first (RFC 5764). */
  srtpProfiles?: SrtpProfile[];
}

const CTRL = { sessionCacheMode: 44, chainCertificate: 89, minVersion: 123, maxVersion: 124 };
const DTLS_1_2 = 0xfefd;
const VERIFY_PEER_OR_FAIL = 0x3;
/** A memory BIO knows no MTU. Resumption and renegotiation would pass the check of the certificate by. */
const OPTIONS = { noQueryMtu: 0x1000, noTicket: 0x4000, noRenegotiation: 0x40000000 };
/** With these a forged record is dropped. With CBC it can end the association. */
const CIPHERS = 'ECDHE+AESGCM';

export class DtlsContext {
  readonly callbacks: Callbacks;
  readonly pointer: Pointer;

  private constructor(
    readonly openssl: OpenSsl,
    readonly options: DtlsOptions,
  ) {
    this.callbacks = Callbacks.of(openssl);
    this.pointer = openssl.SSL_CTX_new(openssl.DTLS_method());
  }

  /** Throws if this build of Node lacks the symbols, or the identity cannot be used. */
  static async create(options: DtlsOptions): Promise<DtlsContext> {
    const context = new DtlsContext(await loadOpenSsl(), options);
    try {
      context.configure();
      context.identify();
      return context;
    } catch (error) {
      context.release();
      throw error;
    }
  }

  /** Associations that exist go on; no new one may be made. */
  release(): void {
    this.openssl.SSL_CTX_free(this.pointer);
  }

  private configure(): void {
    const { openssl, pointer, callbacks } = this;
    const { srtpProfiles = [], trust = [] } = this.options;
    openssl.SSL_CTX_set_options(pointer, OPTIONS.noQueryMtu | OPTIONS.noTicket | OPTIONS.noRenegotiation);
    openssl.SSL_CTX_ctrl(pointer, CTRL.sessionCacheMode, 0, null);
    for (const limit of [CTRL.minVersion, CTRL.maxVersion]) openssl.SSL_CTX_ctrl(pointer, limit, DTLS_1_2, null);
    this.check('ciphers', openssl.SSL_CTX_set_cipher_list(pointer, CIPHERS));
    openssl.SSL_CTX_set_verify(pointer, VERIFY_PEER_OR_FAIL, null);
    openssl.SSL_CTX_set_cert_verify_callback(pointer, callbacks.checkCertificate, null);
    openssl.SSL_CTX_set_cookie_generate_cb(pointer, callbacks.makeCookie);
    openssl.SSL_CTX_set_cookie_verify_cb(pointer, callbacks.checkCookie);
    // This call alone gives 0 for success.
    if (srtpProfiles.length > 0) {
      this.check('SRTP profiles', !openssl.SSL_CTX_set_tlsext_use_srtp(pointer, srtpProfiles.join(':')));
    }
    const store = openssl.SSL_CTX_get_cert_store(pointer);
    this.eachCertificate('authorities', trust.join('\n'), (x509) => openssl.X509_STORE_add_cert(store, x509));
  }

  private identify(): void {
    const { openssl, pointer } = this;
    const { cert, key } = this.options.identity;
    const count = this.eachCertificate('certificate', cert, (x509, index) =>
      index === 0
        ? openssl.SSL_CTX_use_certificate(pointer, x509)
        : openssl.SSL_CTX_ctrl(pointer, CTRL.chainCertificate, 1, x509),
    );
    if (count === 0) throw new Error('DTLS cannot use its certificate: it is not PEM.');
    // The empty passphrase keeps OpenSSL from asking for one on the terminal.
    const pkey = withBio(openssl, key, (bio) => openssl.PEM_read_bio_PrivateKey(bio, null, null, Buffer.alloc(1)));
    const used = pkey && openssl.SSL_CTX_use_PrivateKey(pointer, pkey);
    openssl.EVP_PKEY_free(pkey);
    this.check('key', used);
  }

  private eachCertificate(what: string, pem: string, use: (x509: Pointer, index: number) => number): number {
    const { openssl } = this;
    return withBio(openssl, pem, (bio) => {
      let count = 0;
      for (let x509; (x509 = openssl.PEM_read_bio_X509(bio, null, null, null)); count++) {
        const used = use(x509, count);
        openssl.X509_free(x509);
        this.check(what, used);
      }
      openssl.ERR_clear_error();
      return count;
    });
  }

  private check(what: string, succeeded: unknown): void {
    if (!succeeded) throw new Error(`DTLS cannot use its ${what}: ${takeError(this.openssl)}.`);
  }
}
