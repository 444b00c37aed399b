// Gives out Digest nonces that every process accepts, and lets each count of one be used once.
import { randomBytes } from 'node:crypto';
import { onShareOf, type Store } from '@bmsc/store';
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
    return this.store.credentials.useNonce(nonce, parseInt(nc, 16), expiresMs);
  }

  private readKey(): Promise<string> {
    this.key ??= onShareOf(undefined, () => this.store.installation.get()).then(
      ({ digestKey }) => digestKey,
      (error: unknown) => {
        this.key = undefined;
        throw error;
      },
    );
    return this.key;
  }
}
