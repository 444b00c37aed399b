// Tokens and client secrets. Only their hashes are stored.
import { createHash, randomBytes } from 'node:crypto';
import { digestHashOf } from './digest';

/** In hex, so that it never starts with a hyphen and needs no quoting anywhere. */
export function newSecret(): string {
  return randomBytes(32).toString('hex');
}

/** Secrets are 256 random bits, not passwords, so a slow hash would add nothing. */
export function hashSecret(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}

/** What a user's row keeps of its secret: one hash for Basic and OAuth, and one for Digest. */
export function hashesOf(clientId: string, secret: string): { secretHash: string; digestHash: string } {
  return { secretHash: hashSecret(secret), digestHash: digestHashOf(clientId, secret) };
}
