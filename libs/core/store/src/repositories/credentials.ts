// Who stands behind a token, a client secret or a certificate.
import type { Entitlement, UserRole } from '@bmsc/model';
import type { EntityManager } from 'typeorm';

/** The role and the provider of a credential. The operator's has no role, and then no provider either. */
export interface CredentialHolder {
  role: UserRole | null;
  id: number;
  name: string;
  entitlement: Entitlement;
  notBeforeMs?: number;
  notAfterMs: number | null;
}

export type DigestUser = CredentialHolder & { clientId: string; secretHash: string; digestHash: string };

const PROVIDER = 'providers.id, providers.name, providers.entitlement';

export class CredentialRepository {
  constructor(private readonly db: EntityManager) {}

  /** `hash` is that of a token, or of the secret of `clientId`. */
  async holderOfSecret(hash: string, clientId: string | null): Promise<CredentialHolder | undefined> {
    const [holder] = await this.db.query<CredentialHolder[]>(
      `SELECT users.role, ${PROVIDER}, tokens.expires_ms AS "notAfterMs" FROM tokens
         LEFT JOIN users ON users.id = tokens.user_id LEFT JOIN providers ON providers.id = users.provider_id
       WHERE tokens.hash = $1
       UNION ALL
       SELECT users.role, ${PROVIDER}, NULL FROM users JOIN providers ON providers.id = users.provider_id
       WHERE users.client_id = $2 AND users.secret_hash = $1`,
      [hash, clientId],
    );
    return holder;
  }

  async holderOfCertificate(fingerprint: string): Promise<CredentialHolder | undefined> {
    const [holder] = await this.db.query<CredentialHolder[]>(
      `SELECT role, ${PROVIDER}, not_before_ms AS "notBeforeMs", not_after_ms AS "notAfterMs"
       FROM certificates JOIN providers ON providers.id = provider_id WHERE fingerprint = $1`,
      [fingerprint],
    );
    return holder;
  }

  digestUsers(clientIds: string[]): Promise<DigestUser[]> {
    return this.db.query(
      `SELECT role, ${PROVIDER}, client_id AS "clientId", secret_hash AS "secretHash", digest_hash AS "digestHash"
       FROM users JOIN providers ON providers.id = provider_id WHERE client_id = ANY($1) AND digest_hash IS NOT NULL`,
      [clientIds],
    );
  }

  /** Of credentials of every kind that have not expired. The operator's have no provider. */
  ownersOf(hashes: string[], nowMs: number): Promise<{ hash: string; providerId: number | null }[]> {
    return this.db.query(
      `SELECT hash, provider_id AS "providerId" FROM tokens LEFT JOIN users ON users.id = user_id
         WHERE hash = ANY($1) AND (expires_ms IS NULL OR expires_ms > $2)
       UNION ALL SELECT secret_hash, provider_id FROM users WHERE secret_hash = ANY($1)
       UNION ALL SELECT fingerprint, provider_id FROM certificates WHERE fingerprint = ANY($1) AND not_after_ms > $2
       UNION ALL SELECT hash, NULL FROM console_sign_ins WHERE hash = ANY($1) AND expires_ms > $2
       UNION ALL SELECT hash, NULL FROM console_links WHERE hash = ANY($1) AND expires_ms > $2`,
      [hashes, nowMs],
    );
  }

  /** False if the Digest nonce was used with this count before. */
  async useNonce(nonce: string, count: number, expiresMs: number): Promise<boolean> {
    const added = await this.db.query<unknown[]>(
      'INSERT INTO digest_uses (nonce, count, expires_ms) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING count',
      [nonce, count, expiresMs],
    );
    return added.length > 0;
  }

  async forgetNoncesExpiredBefore(timeMs: number): Promise<void> {
    await this.db.query('DELETE FROM digest_uses WHERE expires_ms < $1', [timeMs]);
  }
}
