// One DTLS association, in either role. It has no socket: datagrams come in as arguments and leave by a callback.
import type { X509Certificate } from 'node:crypto';
import type { Caller } from './callbacks';
import type { DtlsContext } from './context';
import { drain, type OpenSsl, type Pointer, takeError } from './openssl';
import { datagramsOf, HANDSHAKE_MTU, isApplicationData, isDtls, MAX_PLAINTEXT_BYTES } from './records';
import { exportSrtpKeys, type SrtpKeys } from './srtp';

export interface AssociationHandlers {
  send(datagram: Buffer): void;
  onOpen?(): void;
  /** One record. The bytes are valid during the call only. */
  onData?(payload: Buffer): void;
  /** Not called after `close`. `failure` is absent when the peer closed an open association in good order. */
  onEnd(failure?: string): void;
}

const SSL_ERROR_WANT_READ = 2;
const SSL_ERROR_ZERO_RETURN = 6;
const CTRL = { setMtu: 17, handleTimeout: 74 };
const HANDSHAKE_MS = 20_000;

const plaintext = Buffer.alloc(MAX_PLAINTEXT_BYTES);

export class Association implements Caller {
  state: 'handshake' | 'open' | 'closed' = 'handshake';
  /** The peer's, once it has been accepted. */
  certificate?: X509Certificate;
  private readonly openssl: OpenSsl;
  private readonly ssl: Pointer;
  private readonly input: Pointer;
  private readonly output: Pointer;
  private readonly giveUpMs = performance.now() + HANDSHAKE_MS;
  private isTrusted = false;
  private refusal?: string;

  constructor(
    private readonly context: DtlsContext,
    private readonly handlers: AssociationHandlers,
    readonly peerKey = '',
  ) {
    const openssl = (this.openssl = context.openssl);
    this.ssl = openssl.SSL_new(context.pointer);
    this.input = openssl.BIO_new(openssl.BIO_s_mem());
    this.output = openssl.BIO_new(openssl.BIO_s_mem());
    openssl.SSL_set_bio(this.ssl, this.input, this.output);
  }

  /** Starts the handshake as the client. */
  connect(): void {
    this.openssl.SSL_set_connect_state(this.ssl);
    this.begin();
  }

  /** Starts it as the server, if the hello has a good cookie. If not, it is sent one, and the result is false. */
  accept(hello: Buffer): boolean {
    const { openssl } = this;
    this.enter();
    openssl.SSL_set_accept_state(this.ssl);
    openssl.BIO_write(this.input, hello, hello.length);
    const hasCookie = openssl.DTLSv1_listen(this.ssl, this.context.callbacks.unusedAddress) === 1;
    if (hasCookie) this.begin();
    else this.flush();
    return hasCookie;
  }

  /** What is not DTLS, or not of this association, is dropped. */
  receive(datagram: Buffer): void {
    if (this.state === 'closed' || !isDtls(datagram)) return;
    const mayAnswer = this.state === 'handshake' || !isApplicationData(datagram);
    this.enter();
    this.openssl.BIO_write(this.input, datagram, datagram.length);
    if (this.state === 'handshake') this.shakeHands();
    this.read();
    if (mayAnswer) this.flush();
  }

  /** Sends one record. */
  send(payload: Uint8Array): void {
    if (this.state !== 'open') throw new Error('The DTLS association is not open.');
    if (payload.length === 0 || payload.length > MAX_PLAINTEXT_BYTES) {
      throw new RangeError(`A DTLS record holds 1 to ${MAX_PLAINTEXT_BYTES} bytes, not ${payload.length}.`);
    }
    this.enter();
    this.checkResult(this.openssl.SSL_write(this.ssl, payload, payload.length));
    this.flush();
  }

  /** Call it a few times a second. It repeats lost flights, and ends with a peer that is no longer accepted. */
  tick(): void {
    if (this.state === 'open' && this.certificate && !this.accepts(this.certificate, this.isTrusted)) {
      this.end(this.refusal);
    }
    if (this.state !== 'handshake') return;
    if (performance.now() > this.giveUpMs) return this.end(`the handshake took more than ${HANDSHAKE_MS / 1000} s`);
    this.enter();
    this.openssl.SSL_ctrl(this.ssl, CTRL.handleTimeout, 0, null);
    this.flush();
  }

  /** Undefined until it is open, and if the two sides have no SRTP profile in common. */
  srtpKeys(): SrtpKeys | undefined {
    return this.state === 'open' ? exportSrtpKeys(this.openssl, this.ssl) : undefined;
  }

  close(): void {
    if (this.state === 'closed') return;
    if (this.state === 'open') this.openssl.SSL_shutdown(this.ssl);
    const last = drain(this.openssl, this.output);
    this.state = 'closed';
    this.openssl.SSL_free(this.ssl);
    this.openssl.ERR_clear_error();
    for (const datagram of datagramsOf(last)) this.handlers.send(datagram);
  }

  accepts(certificate: X509Certificate, isTrusted: boolean): boolean {
    this.refusal = this.context.options.refusal(certificate, isTrusted);
    if (this.refusal !== undefined) return false;
    this.certificate = certificate;
    this.isTrusted = isTrusted;
    return true;
  }

  private enter(): void {
    this.context.callbacks.caller = this;
    this.openssl.ERR_clear_error();
  }

  private begin(): void {
    this.enter();
    this.openssl.SSL_ctrl(this.ssl, CTRL.setMtu, HANDSHAKE_MTU, null);
    this.shakeHands();
    this.flush();
  }

  private shakeHands(): void {
    if (!this.checkResult(this.openssl.SSL_do_handshake(this.ssl))) return;
    this.state = 'open';
    this.flush();
    this.handlers.onOpen?.();
  }

  private read(): void {
    while (this.state === 'open') {
      const length = this.openssl.SSL_read(this.ssl, plaintext, plaintext.length);
      if (!this.checkResult(length)) return;
      this.handlers.onData?.(plaintext.subarray(0, length));
    }
  }

  /** True if the call succeeded. Ends the association unless it only waits for more. */
  private checkResult(result: number): boolean {
    if (result > 0) return true;
    const error = this.openssl.SSL_get_error(this.ssl, result);
    if (error === SSL_ERROR_ZERO_RETURN && this.state === 'open') this.end(undefined);
    else if (error !== SSL_ERROR_WANT_READ) this.end(this.refusal ?? takeError(this.openssl));
    return false;
  }

  private end(failure: string | undefined): void {
    this.close();
    this.handlers.onEnd(failure);
  }

  private flush(): void {
    if (this.state === 'closed') return;
    for (const datagram of datagramsOf(drain(this.openssl, this.output))) this.handlers.send(datagram);
  }
}
