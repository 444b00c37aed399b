// The SRTP keys that a DTLS handshake yields (RFC 5764 4.2).
import type { OpenSsl, Pointer } from './openssl';

/** By OpenSSL's names: the bytes of the master key and of the master salt. */
const PROFILES = {
  SRTP_AES128_CM_SHA1_80: [16, 14],
  SRTP_AES128_CM_SHA1_32: [16, 14],
  SRTP_AEAD_AES_128_GCM: [16, 12],
  SRTP_AEAD_AES_256_GCM: [32, 12],
} as const;
const LABEL = 'EXTRACTOR-dtls_srtp';

export type SrtpProfile = keyof typeof PROFILES;

/** Each side protects what it sends with its own key and salt. */
export type SrtpKeys = { profile: SrtpProfile } & Record<'client' | 'server', { key: Buffer; salt: Buffer }>;

export function exportSrtpKeys(openssl: OpenSsl, ssl: Pointer): SrtpKeys | undefined {
  const selected = openssl.SSL_get_selected_srtp_profile(ssl);
  if (!selected) return undefined;
  const profile = openssl.koffi.decode(selected, 'const char *') as SrtpProfile;
  const [keyBytes, saltBytes] = PROFILES[profile];
  const material = Buffer.alloc(2 * (keyBytes + saltBytes));
  if (openssl.SSL_export_keying_material(ssl, material, material.length, LABEL, LABEL.length, null, 0, 0) !== 1) {
    return undefined;
  }
  const side = (index: number): SrtpKeys['client'] => ({
    key: material.subarray(index * keyBytes).subarray(0, keyBytes),
    salt: material.subarray(2 * keyBytes + index * saltBytes).subarray(0, saltBytes),
  });
  return { profile, client: side(0), server: side(1) };
}
