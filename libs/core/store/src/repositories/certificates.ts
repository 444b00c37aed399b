// The providers' client certificates.
import { In, LessThanOrEqual, MoreThan, type EntityManager } from 'typeorm';
import { CertificateRow } from '../entities';

export class CertificateRepository {
  constructor(private readonly db: EntityManager) {}

  /** Those that expire first come first. */
  ofProvider(providerId: number): Promise<CertificateRow[]> {
    return this.db.find(CertificateRow, { where: { providerId }, order: { notAfterMs: 'ASC', fingerprint: 'ASC' } });
  }

  validFor(providerId: number, roles: string[], nowMs: number): Promise<CertificateRow[]> {
    return this.db.findBy(CertificateRow, {
      providerId,
      role: In(roles),
      notBeforeMs: LessThanOrEqual(nowMs),
      notAfterMs: MoreThan(nowMs),
    });
  }

  find(providerId: number, fingerprint: string): Promise<CertificateRow | null> {
    return this.db.findOneBy(CertificateRow, { providerId, fingerprint });
  }

  /** False if it is registered already, for any provider. */
  async add(certificate: CertificateRow): Promise<boolean> {
    const insert = this.db.createQueryBuilder().insert().into(CertificateRow).values(certificate);
    return ((await insert.orIgnore().returning('fingerprint').execute()).raw as unknown[]).length > 0;
  }

  async delete(fingerprint: string): Promise<void> {
    await this.db.delete(CertificateRow, fingerprint);
  }
}
