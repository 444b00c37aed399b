// The three questions that OpenSSL asks during a handshake. koffi has few callback slots, so a thread registers them once.
import { createHmac, randomBytes, timingSafeEqual, X509Certificate } from 'node:crypto';
import { drain, type OpenSsl, type Pointer, withBio } from './openssl';

/** The association on whose behalf OpenSSL is running. */
export interface Caller {
  /** The peer's address and port, to which a cookie is tied. */
  readonly peerKey: string;
  accepts(certificate: X509Certificate, isTrusted: boolean): boolean;
}

const X509_V_OK = 0;
const X509_V_ERR_CERT_REJECTED = 28;
/** A cookie holds for the period in which it was made, and the next (RFC 6347 4.2.1). */
const COOKIE_PERIOD_MS = 60_000;
const COOKIE_BYTES = 32;

export class Callbacks {
  private static ofThread?: Callbacks;
  caller?: Caller;
  readonly makeCookie: Pointer;
  readonly checkCookie: Pointer;
  readonly checkCertificate: Pointer;
  /** DTLSv1_listen insists on a place for the peer's address. */
  readonly unusedAddress: Pointer;
  private readonly secret = randomBytes(32);

  private constructor(private readonly openssl: OpenSsl) {
    const { koffi } = openssl;
    const register = (parameters: string[], answer: (...args: never[]) => boolean): Pointer =>
      koffi.register((...args: never[]) => Number(answer(...args)), koffi.pointer(koffi.proto('int', parameters)));
    this.unusedAddress = openssl.BIO_ADDR_new();
    this.makeCookie = register(['void *', 'void *', 'void *'], (_, cookie: Pointer, length: Pointer) => {
      koffi.encode(cookie, 'uint8_t', [...this.cookie(0)], COOKIE_BYTES);
      koffi.encode(length, 'unsigned int', COOKIE_BYTES);
      return true;
    });
    this.checkCookie = register(['void *', 'void *', 'unsigned int'], (_, cookie: Pointer, length: number) => {
      if (length !== COOKIE_BYTES) return false;
      const given = Buffer.from(koffi.decode(cookie, 'uint8_t', length) as Uint8Array);
      return [0, 1].some((age) => timingSafeEqual(given, this.cookie(age)));
    });
    this.checkCertificate = register(['void *', 'void *'], (store: Pointer) => {
      const accepted = this.judge(store);
      openssl.X509_STORE_CTX_set_error(store, accepted ? X509_V_OK : X509_V_ERR_CERT_REJECTED);
      return accepted;
    });
  }

  static of(openssl: OpenSsl): Callbacks {
    return (Callbacks.ofThread ??= new Callbacks(openssl));
  }

  private cookie(agePeriods: number): Buffer {
    const period = Math.floor(Date.now() / COOKIE_PERIOD_MS) - agePeriods;
    return createHmac('sha256', this.secret).update(`${period} ${this.caller?.peerKey}`).digest();
  }

  private judge(store: Pointer): boolean {
    const { openssl } = this;
    const isTrusted = openssl.X509_verify_cert(store) === 1;
    const der = withBio(openssl, '', (bio) => {
      openssl.i2d_X509_bio(bio, openssl.X509_STORE_CTX_get0_cert(store));
      return drain(openssl, bio);
    });
    openssl.ERR_clear_error();
    try {
      return this.caller?.accepts(new X509Certificate(der), isTrusted) ?? false;
    } catch {
      return false;
    }
  }
}
