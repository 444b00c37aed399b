// The calls that DTLS needs of the OpenSSL inside Node, reached through koffi. It is loaded when first needed.
import type * as Koffi from 'koffi';

/** A C pointer. NULL is null. */
export type Pointer = bigint;
type Argument = Pointer | Uint8Array | Int32Array | string | number | null;

const RETURNING_POINTERS = {
  BIO_ADDR_new: '',
  BIO_new: 'void *',
  BIO_s_mem: '',
  DTLS_method: '',
  PEM_read_bio_PrivateKey: 'void *, void *, void *, void *',
  PEM_read_bio_X509: 'void *, void *, void *, void *',
  SSL_CTX_get_cert_store: 'void *',
  SSL_CTX_new: 'void *',
  SSL_get_selected_srtp_profile: 'void *',
  SSL_new: 'void *',
  X509_STORE_CTX_get0_cert: 'void *',
};

const RETURNING_NUMBERS = {
  BIO_free: ['int', 'void *'],
  BIO_ctrl: ['long', 'void *, int, long, void *'],
  BIO_read: ['int', 'void *, void *, int'],
  BIO_write: ['int', 'void *, void *, int'],
  DTLSv1_listen: ['int', 'void *, void *'],
  ERR_clear_error: ['void', ''],
  ERR_error_string_n: ['void', 'unsigned long, void *, size_t'],
  ERR_peek_error: ['unsigned long', ''],
  EVP_PKEY_free: ['void', 'void *'],
  SSL_CTX_ctrl: ['long', 'void *, int, long, void *'],
  SSL_CTX_free: ['void', 'void *'],
  SSL_CTX_set_cert_verify_callback: ['void', 'void *, void *, void *'],
  SSL_CTX_set_cipher_list: ['int', 'void *, const char *'],
  SSL_CTX_set_cookie_generate_cb: ['void', 'void *, void *'],
  SSL_CTX_set_cookie_verify_cb: ['void', 'void *, void *'],
  SSL_CTX_set_options: ['void', 'void *, uint64_t'],
  SSL_CTX_set_tlsext_use_srtp: ['int', 'void *, const char *'],
  SSL_CTX_set_verify: ['void', 'void *, int, void *'],
  SSL_CTX_use_PrivateKey: ['int', 'void *, void *'],
  SSL_CTX_use_certificate: ['int', 'void *, void *'],
  SSL_ctrl: ['long', 'void *, int, long, void *'],
  SSL_do_handshake: ['int', 'void *'],
  SSL_export_keying_material: ['int', 'void *, void *, size_t, const char *, size_t, void *, size_t, int'],
  SSL_free: ['void', 'void *'],
  SSL_get_error: ['int', 'void *, int'],
  SSL_read: ['int', 'void *, void *, int'],
  SSL_set_accept_state: ['void', 'void *'],
  SSL_set_bio: ['void', 'void *, void *, void *'],
  SSL_set_connect_state: ['void', 'void *'],
  SSL_shutdown: ['int', 'void *'],
  SSL_write: ['int', 'void *, void *, int'],
  X509_STORE_CTX_set_error: ['void', 'void *, int'],
  X509_STORE_add_cert: ['int', 'void *, void *'],
  X509_free: ['void', 'void *'],
  X509_verify_cert: ['int', 'void *'],
  i2d_X509_bio: ['int', 'void *, void *'],
};

export type OpenSsl = Record<keyof typeof RETURNING_POINTERS, (...args: Argument[]) => Pointer> &
  Record<keyof typeof RETURNING_NUMBERS, (...args: Argument[]) => number> & { koffi: typeof Koffi.default };

const BIO_CTRL_PENDING = 10;

let loaded: Promise<OpenSsl> | undefined;

export function loadOpenSsl(): Promise<OpenSsl> {
  return (loaded ??= import('koffi').then(({ default: koffi }) => bindOpenSsl(koffi)));
}

export function bindOpenSsl(koffi: typeof Koffi.default): OpenSsl {
  const signatures = [
    ...Object.entries(RETURNING_POINTERS).map(([name, parameters]) => [name, 'void *', parameters]),
    ...Object.entries(RETURNING_NUMBERS).map(([name, signature]) => [name, ...signature]),
  ];
  const library = koffi.load(null);
  const calls = signatures.map(([name, result, parameters]) => {
    try {
      return [name, library.func(`${result} ${name}(${parameters})`)];
    } catch (cause) {
      const remedy = 'Use a build from nodejs.org, or plain UDP';
      throw new Error(`DTLS needs the OpenSSL 3 inside Node, and this build does not export ${name}. ${remedy}.`, {
        cause,
      });
    }
  });
  return { ...Object.fromEntries(calls), koffi } as OpenSsl;
}

/** Empties the thread's error queue, which Node's own TLS reads too. */
export function takeError(openssl: OpenSsl): string {
  const text = Buffer.alloc(256);
  const code = openssl.ERR_peek_error();
  openssl.ERR_error_string_n(code, text, text.length);
  openssl.ERR_clear_error();
  return code
    ? (text.toString('latin1', 0, text.indexOf(0)).split(':').at(-1) ?? '')
    : 'the peer closed the association';
}

/** All that a memory BIO holds. */
export function drain(openssl: OpenSsl, bio: Pointer): Buffer {
  const bytes = Buffer.allocUnsafe(openssl.BIO_ctrl(bio, BIO_CTRL_PENDING, 0, null));
  if (bytes.length > 0) openssl.BIO_read(bio, bytes, bytes.length);
  return bytes;
}

export function withBio<Result>(openssl: OpenSsl, content: string, use: (bio: Pointer) => Result): Result {
  const bio = openssl.BIO_new(openssl.BIO_s_mem());
  try {
    if (content) openssl.BIO_write(bio, Buffer.from(content), Buffer.byteLength(content));
    return use(bio);
  } finally {
    openssl.BIO_free(bio);
  }
}
