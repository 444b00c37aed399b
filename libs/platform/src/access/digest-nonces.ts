// Gives out Digest nonces that every process accepts, and lets each count of one be used once.
import { randomBytes } from 'node:crypto';
import { onShareOf } from '../limits/database-share';
import type { Store } from '../store/store';
import { makeNonce, nonceExpiryMs, type DigestAnswer } from './digest';

export class DigestNonces {
  private key?: Promise<string>;

  constructor(private readonly store: Store) {}

  /** Stores nothing, since anyone can ask for one. */
  async issue(): Promise<string> {
    return makeNonce(await this.readKey(), randomBytes(12).toString('hex'), Date.now());
  }

  /** False if the nonce is not ours, has expired, or was used with this count before. Counts may come in any order. */
  async use({ nonce, nc }: DigestAnswer): Promise<boolean> {
    const expiresMs = nonceExpiryMs(await this.readKey(), nonce);
    if (Date.now() >= expiresMs) return false;
    const added = await this.store.db.query<unknown[]>(
      'INSERT INTO digest_uses (nonce, count, expires_ms) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING count',
      [nonce, parseInt(nc, 16), expiresMs],
    );
    return added.length > 0;
  }

  private readKey(): Promise<string> {
    const read = (): Promise<{ key: string }[]> => this.store.db.query('SELECT digest_key AS key FROM installation');
    this.key ??= onShareOf(undefined, read).then(
      ([{ key }]) => key,
      (error: unknown) => {
        this.key = undefined;
        throw error;
      },
    );
    return this.key;
  }
}
