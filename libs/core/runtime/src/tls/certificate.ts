// Makes P-256 keys and signs certificates to the profile of RFC 5280.
import 'reflect-metadata';
import { createHash, createPublicKey, generateKeyPairSync, type KeyObject, randomBytes, webcrypto } from 'node:crypto';
import { isIP } from 'node:net';
import * as x509 from '@peculiar/x509';

/** Both in PEM. */
export interface Identity {
  cert: string;
  key: string;
}

export interface CertificateRequest {
  commonName: string;
  usage: 'client' | 'server';
  /** Names and IP addresses. A server certificate without any is for its common name. */
  hosts?: string[];
}

export interface Authority {
  cert: string;
  key: KeyObject;
}

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY_MS = 86_400_000;
const AUTHORITY_DAYS = 20 * 365;
/** Apple's systems refuse a server certificate that lasts more than 825 days. */
const LEAF_DAYS = 820;
const provider = webcrypto as Crypto;

export function generateKey(): KeyObject {
  return generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
}

export function keyToPem(key: KeyObject): string {
  return key.export({ type: 'pkcs8', format: 'pem' }).toString();
}

function publicKeyOf(key: KeyObject): x509.PublicKey {
  return new x509.PublicKey(createPublicKey(key).export({ type: 'spki', format: 'pem' }).toString());
}

/** The typed form keeps `#`, `\` and quotes in a name as text. */
function nameOf(commonName: string): x509.Name {
  return new x509.Name([{ CN: [{ utf8String: commonName }] }]);
}

async function sign(
  subject: { name: x509.Name; key: KeyObject },
  issuer: { name: x509.Name; key: KeyObject },
  days: number,
  extensions: x509.Extension[],
): Promise<string> {
  const publicKey = publicKeyOf(subject.key);
  const pkcs8 = new Uint8Array(issuer.key.export({ type: 'pkcs8', format: 'der' }));
  const certificate = await x509.X509CertificateGenerator.create(
    {
      serialNumber: `01${randomBytes(15).toString('hex')}`,
      subject: subject.name,
      issuer: issuer.name,
      // A day early, for peers whose clocks are behind.
      notBefore: new Date(Date.now() - DAY_MS),
      notAfter: new Date(Date.now() + days * DAY_MS),
      publicKey,
      signingKey: await provider.subtle.importKey('pkcs8', pkcs8, ALGORITHM, false, ['sign']),
      signingAlgorithm: ALGORITHM,
      extensions: [
        ...extensions,
        await x509.SubjectKeyIdentifierExtension.create(publicKey, false, provider),
        await x509.AuthorityKeyIdentifierExtension.create(publicKeyOf(issuer.key), false, provider),
      ],
    },
    provider,
  );
  return `${certificate.toString('pem')}\n`;
}

/** The name follows from the key, so the authorities of several installations can share a trust store. */
export function signAuthority(key: KeyObject): Promise<string> {
  const id = createHash('sha256').update(publicKeyOf(key).toString('hex')).digest('hex').slice(0, 12);
  const self = { name: nameOf(`bmsc authority ${id}`), key };
  return sign(self, self, AUTHORITY_DAYS, [
    new x509.BasicConstraintsExtension(true, 0, true),
    new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign | x509.KeyUsageFlags.cRLSign, true),
  ]);
}

export async function signLeaf(
  authority: Authority,
  { commonName, usage, hosts = [] }: CertificateRequest,
): Promise<Identity> {
  const names = usage === 'server' && hosts.length === 0 ? [commonName] : [...new Set(hosts)];
  const alternatives = names.map((value): x509.JsonGeneralName => ({ type: isIP(value) ? 'ip' : 'dns', value }));
  const key = generateKey();
  const issuer = { name: new x509.X509Certificate(authority.cert).subjectName, key: authority.key };
  const cert = await sign({ name: nameOf(commonName), key }, issuer, LEAF_DAYS, [
    new x509.BasicConstraintsExtension(false, undefined, true),
    new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
    new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage[`${usage}Auth`]]),
    ...(alternatives.length > 0 ? [new x509.SubjectAlternativeNameExtension(alternatives)] : []),
  ]);
  return { cert, key: keyToPem(key) };
}
