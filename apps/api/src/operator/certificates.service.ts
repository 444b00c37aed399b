// A provider's client certificates, as the operator manages them (domain-based authorization, TS 26.348 5.2.3).
import { X509Certificate } from 'node:crypto';
import { invalid, type CertificateView } from '@bmsc/model';
import { Environment, issueCertificate } from '@bmsc/runtime';
import { Store, type CertificateRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { notFound } from '../http/ids';
import { findProvider, searchable } from './operator-root';

export interface CertificatePath {
  provider: string;
  fingerprint: string;
}

/** Reads the spelling of openssl too: capitals, with colons. */
const bare = (fingerprint: string): string => searchable(fingerprint).replaceAll(':', '').toLowerCase();

function present({ fingerprint, role, subject, notBeforeMs, notAfterMs }: CertificateRow): CertificateView {
  return { fingerprint, role, subject, 'not-before': notBeforeMs / 1000, 'not-after': notAfterMs / 1000 };
}

/** Of a chain in any order, the certificate that signed none of the others. */
function readLeaf(pem: string): X509Certificate {
  const chain = [...pem.matchAll(/-----BEGIN CERTIFICATE-----([^-]*)/g)].map(([, base64], index) => {
    try {
      return new X509Certificate(Buffer.from(base64, 'base64'));
    } catch {
      throw invalid('certificate', `is damaged: certificate ${index + 1} cannot be decoded`);
    }
  });
  if (chain.length === 0) throw invalid('certificate', 'must be PEM text with "-----BEGIN CERTIFICATE-----"');
  const leaf = chain.find((own) => !chain.some((other) => other !== own && other.checkIssued(own))) ?? chain[0];
  const end = new Date(leaf.validTo);
  if (end.getTime() <= Date.now()) throw invalid('certificate', `expired at ${end.toISOString()}`);
  return leaf;
}

@Injectable()
export class CertificatesService {
  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
  ) {}

  async create(name: string, { certificate, role }: CertificateView): Promise<CertificateView> {
    const { id: providerId } = await findProvider(this.store, name);
    const { cert, key }: { cert: string; key?: string } =
      certificate === undefined
        ? await issueCertificate(this.environment.settings, { commonName: name, usage: 'client' })
        : { cert: certificate };
    const leaf = readLeaf(cert);
    const row: CertificateRow = {
      fingerprint: bare(leaf.fingerprint256),
      providerId,
      role,
      // Node gives no subject for a certificate that has only alternative names.
      subject: (leaf.subject ?? '').replaceAll('\n', ', '),
      notBeforeMs: Date.parse(leaf.validFrom),
      notAfterMs: Date.parse(leaf.validTo),
    };
    if (!(await this.store.certificates.add(row))) {
      throw invalid('certificate', `${row.fingerprint} is already registered; delete it there first`, 409);
    }
    await this.tellSenders(providerId);
    return { ...present(row), certificate: leaf.toString(), key };
  }

  async list(name: string): Promise<CertificateView[]> {
    const { id: providerId } = await findProvider(this.store, name);
    return (await this.store.certificates.ofProvider(providerId)).map(present);
  }

  async get(path: CertificatePath): Promise<CertificateView> {
    return present(await this.find(path));
  }

  async remove(path: CertificatePath): Promise<void> {
    const { fingerprint, providerId } = await this.find(path);
    await this.store.certificates.delete(fingerprint);
    await this.tellSenders(providerId);
  }

  /** They check the peers of DTLS against the certificates that they have read. */
  private tellSenders(providerId: number): Promise<void> {
    return this.store.change(async (change) => {
      for (const id of await change.packetSources.listeningFor(providerId)) change.air(id);
    });
  }

  private async find({ provider, fingerprint }: CertificatePath): Promise<CertificateRow> {
    const { id: providerId } = await findProvider(this.store, provider);
    const row = await this.store.certificates.find(providerId, bare(fingerprint));
    if (!row) throw notFound('certificate', fingerprint);
    return row;
  }
}
