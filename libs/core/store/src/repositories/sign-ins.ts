// The console's one-time links and sign-ins, by their hashes. Each lasts no longer than the operator's token behind it.
import type { EntityManager } from 'typeorm';

/** In each of the two tables. Beyond it, the oldest end early. */
const MAX_ROWS = 1000;

export interface SignIn {
  hash: string;
  csrfHash: string;
  tokenHash: string;
  expiresMs: number;
}

export class SignInRepository {
  constructor(private readonly db: EntityManager) {}

  async addLink(hash: string, expiresMs: number): Promise<void> {
    await this.makeRoom('console_links');
    await this.db.query('INSERT INTO console_links SELECT $1, hash, $2 FROM tokens WHERE user_id IS NULL LIMIT 1', [
      hash,
      expiresMs,
    ]);
  }

  /** `hash` is that of a link, which is used up, or of the operator's token. Gives the token's hash. */
  async redeem(hash: string, nowMs: number): Promise<string | undefined> {
    const tokens = await this.db.query<{ hash: string }[]>(
      `WITH used AS (DELETE FROM console_links WHERE hash = $1 AND expires_ms > $2 RETURNING token_hash AS hash)
       SELECT hash FROM used UNION ALL SELECT hash FROM tokens WHERE hash = $1 AND user_id IS NULL`,
      [hash, nowMs],
    );
    return tokens.at(0)?.hash;
  }

  async deleteLinksExpiredBefore(timeMs: number): Promise<void> {
    await this.db.query('DELETE FROM console_links WHERE expires_ms < $1', [timeMs]);
  }

  async add({ hash, csrfHash, tokenHash, expiresMs }: SignIn): Promise<void> {
    await this.makeRoom('console_sign_ins');
    await this.db.query('INSERT INTO console_sign_ins VALUES ($1, $2, $3, $4)', [hash, csrfHash, tokenHash, expiresMs]);
  }

  /** Undefined unless the sign-in still holds. */
  async csrfHashOf(hash: string, nowMs: number): Promise<string | undefined> {
    const signIns = await this.db.query<{ csrf: string }[]>(
      'SELECT csrf_hash AS csrf FROM console_sign_ins WHERE hash = $1 AND expires_ms > $2',
      [hash, nowMs],
    );
    return signIns.at(0)?.csrf;
  }

  async delete(hash: string): Promise<void> {
    await this.db.query('DELETE FROM console_sign_ins WHERE hash = $1', [hash]);
  }

  private async makeRoom(table: 'console_links' | 'console_sign_ins'): Promise<void> {
    await this.db.query(
      `DELETE FROM ${table} WHERE expires_ms <= $1 OR hash IN (SELECT hash FROM ${table} ORDER BY expires_ms DESC OFFSET $2)`,
      [Date.now(), MAX_ROWS - 1],
    );
  }
}
