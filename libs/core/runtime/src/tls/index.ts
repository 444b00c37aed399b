// The certificates that this process presents and trusts: generated, or supplied by the operator.
import { hostname, networkInterfaces } from 'node:os';
import { rootCertificates } from 'node:tls';
import { isWildcard } from '@bmsc/udp';
import type { Settings } from '../settings';
import { loadAuthority } from './authority';
import { type CertificateRequest, type Identity, signLeaf } from './certificate';
import { readCertificates, readIdentity } from './pem-files';

export interface TlsMaterial {
  /** The file with which a client verifies `server`. */
  caPath: string;
  server: Identity;
  /** Presented when we pull and notify. */
  client: Identity;
  /** One PEM certificate each: Node's roots, NODE_EXTRA_CA_CERTS, our authority and tls-trust. */
  trust: string[];
}

export async function loadTls(settings: Settings): Promise<TlsMaterial> {
  const { tlsCert, tlsKey, tlsClientCert, tlsClientKey, tlsTrust } = settings;
  const authority = await loadAuthority(settings.dataDir);
  const hosts = ownHosts(settings);
  const identity = (
    usage: CertificateRequest['usage'],
    prefix: string,
    cert?: string,
    key?: string,
  ): Promise<Identity> =>
    cert && key
      ? readIdentity({ label: `${prefix}-cert`, path: cert }, { label: `${prefix}-key`, path: key })
      : signLeaf(authority, { commonName: 'bmsc', usage, hosts });
  // Node has already warned of a NODE_EXTRA_CA_CERTS that it cannot read, and goes on without it.
  const extra = await trusted('NODE_EXTRA_CA_CERTS', process.env.NODE_EXTRA_CA_CERTS).catch(() => []);
  return {
    caPath: tlsCert ? (tlsTrust ?? tlsCert) : authority.path,
    server: await identity('server', 'tls', tlsCert, tlsKey),
    client: await identity('client', 'tls-client', tlsClientCert, tlsClientKey),
    trust: [...rootCertificates, ...extra, authority.cert, ...(await trusted('tls-trust', tlsTrust))],
  };
}

/** A new key, and its certificate from the data directory's authority. */
export async function issueCertificate(
  settings: Pick<Settings, 'dataDir'>,
  request: CertificateRequest,
): Promise<Identity> {
  return signLeaf(await loadAuthority(settings.dataDir), request);
}

async function trusted(label: string, path: string | undefined): Promise<string[]> {
  return path ? (await readCertificates({ label, path })).map(String) : [];
}

function ownHosts({ host, publicHost, packetHost, ingestUrl }: Settings): string[] {
  const addresses = (): string[] =>
    Object.values(networkInterfaces()).flatMap((all = []) => all.map(({ address }) => address));
  const bound = isWildcard(host) ? [hostname(), hostname().split('.')[0], ...addresses()] : [host];
  return [
    'localhost',
    '127.0.0.1',
    '::1',
    ...bound,
    publicHost,
    packetHost,
    ingestUrl && new URL(ingestUrl).hostname,
  ].flatMap((name) => (name ? [name.replace(/^\[|\]$|%.*/g, '').toLowerCase()] : []));
}
