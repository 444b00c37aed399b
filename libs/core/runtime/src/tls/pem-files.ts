// Reads certificates and keys from PEM files, and says what is wrong with one that cannot be used.
import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { decodeText } from '@bmsc/model';
import { SettingsError } from '../settings';
import { type Identity, keyToPem } from './certificate';

export interface PemFile {
  /** What a message calls the file, such as its setting. */
  label: string;
  path: string;
}

function fault({ label, path }: PemFile, what: string): SettingsError {
  return new SettingsError(`${label} ${path} ${what}`);
}

async function readPem(file: PemFile): Promise<string> {
  const bytes = await readFile(file.path).catch((error: Error) => {
    throw fault(file, `cannot be read: ${error.message}`);
  });
  try {
    return decodeText(bytes);
  } catch {
    throw fault(
      file,
      'holds no PEM certificate or key in UTF-8; convert DER with "openssl x509" and PKCS #12 with "openssl pkcs12"',
    );
  }
}

export async function readCertificates(file: PemFile): Promise<X509Certificate[]> {
  const blocks = (await readPem(file)).match(/-----BEGIN CERTIFICATE-----[^-]*(-----END CERTIFICATE-----)?/g);
  if (!blocks)
    throw fault(file, 'holds no PEM certificate; convert DER with "openssl x509" and PKCS #12 with "openssl pkcs12"');
  return blocks.map((block, index) => {
    try {
      return new X509Certificate(block);
    } catch {
      throw fault(file, `is damaged: certificate ${index + 1} cannot be decoded`);
    }
  });
}

export async function readKey(file: PemFile): Promise<KeyObject> {
  const text = await readPem(file);
  if (/BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(text)) {
    throw fault(file, 'is protected by a passphrase; remove that with "openssl pkey"');
  }
  try {
    return createPrivateKey(text);
  } catch {
    throw fault(file, 'holds no PEM private key');
  }
}

/** The key's certificate comes first in the result, wherever it stood in its chain. */
export async function readIdentity(certFile: PemFile, keyFile: PemFile): Promise<Identity> {
  const chain = await readCertificates(certFile);
  const key = await readKey(keyFile);
  const own = chain.find((certificate) => certificate.checkPrivateKey(key));
  if (!own) throw fault(keyFile, `is not the key of the certificate in ${certFile.path}`);
  const [from, to] = [new Date(own.validFrom), new Date(own.validTo)];
  if (to.getTime() < Date.now()) throw fault(certFile, `expired at ${to.toISOString()}`);
  if (from.getTime() > Date.now()) throw fault(certFile, `is not valid before ${from.toISOString()}`);
  return { cert: [...new Set([own, ...chain])].map(String).join(''), key: keyToPem(key) };
}
