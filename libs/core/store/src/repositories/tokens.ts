// Access tokens, by their hashes. An issued one expires; a lasting one is in lab.json or the settings.
import { IsNull, LessThan, Not, type EntityManager, type FindOptionsWhere } from 'typeorm';
import { TokenRow } from '../entities';

/** Null stands for the operator. */
type UserId = TokenRow['userId'];

const lastingOf = (userId: UserId): FindOptionsWhere<TokenRow> => ({ userId: userId ?? IsNull(), expiresMs: IsNull() });

export class TokenRepository {
  constructor(private readonly db: EntityManager) {}

  find(hash: string): Promise<TokenRow | null> {
    return this.db.findOneBy(TokenRow, { hash });
  }

  async add(token: TokenRow): Promise<void> {
    await this.db.insert(TokenRow, token);
  }

  isLasting(userId: UserId, hash: string): Promise<boolean> {
    return this.db.existsBy(TokenRow, { ...lastingOf(userId), hash });
  }

  /** It takes the place of any other lasting token of the user. */
  async setLasting(userId: UserId, hash: string): Promise<void> {
    await this.db.delete(TokenRow, { ...lastingOf(userId), hash: Not(hash) });
    await this.db.save(TokenRow, { hash, userId, expiresMs: null });
  }

  /** Of a user's issued tokens, removes those that have expired and all but the `count` newest. */
  async keepNewest(userId: number, count: number, nowMs: number): Promise<void> {
    await this.db.query(
      `DELETE FROM tokens WHERE user_id = $1 AND (expires_ms <= $2 OR hash IN (
         SELECT hash FROM tokens WHERE user_id = $1 AND expires_ms > $2 ORDER BY expires_ms DESC OFFSET $3))`,
      [userId, nowMs, count],
    );
  }

  async delete(hash: string): Promise<void> {
    await this.db.delete(TokenRow, hash);
  }

  async deleteIssuedTo(userId: number): Promise<void> {
    await this.db.delete(TokenRow, { userId, expiresMs: Not(IsNull()) });
  }

  async deleteAllOf(userId: number): Promise<void> {
    await this.db.delete(TokenRow, { userId });
  }

  async deleteExpiredBefore(timeMs: number): Promise<void> {
    await this.db.delete(TokenRow, { expiresMs: LessThan(timeMs) });
  }
}
