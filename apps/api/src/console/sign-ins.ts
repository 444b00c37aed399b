// One-time links, and the sign-ins that they or the operator's token are exchanged for. Only hashes are stored.
import { hashSecret, newSecret, notSignedIn, type Store } from '@bmsc/platform';
import type { EntityManager } from 'typeorm';

export const CONSOLE_ROOT = '/console';
const LINK_LIFETIME_MS = 15 * 60_000;
export const SIGN_IN_LIFETIME_MS = 7 * 86_400_000;
const MAX_ROWS = 1000;

export interface SignInLink {
  url: string;
  expires: number;
}

async function makeRoom(db: EntityManager, table: 'console_links' | 'console_sign_ins'): Promise<void> {
  await db.query(
    `DELETE FROM ${table} WHERE expires_ms <= $1 OR hash IN (SELECT hash FROM ${table} ORDER BY expires_ms DESC OFFSET $2)`,
    [Date.now(), MAX_ROWS - 1],
  );
}

/** The secret is in the fragment, which a browser sends to no server. */
export async function newSignInLink({ db }: Store, apiUrl: string): Promise<SignInLink> {
  const secret = newSecret();
  const expiresMs = Date.now() + LINK_LIFETIME_MS;
  await makeRoom(db, 'console_links');
  await db.query('INSERT INTO console_links SELECT $1, hash, $2 FROM tokens WHERE user_id IS NULL LIMIT 1', [
    hashSecret(secret),
    expiresMs,
  ]);
  return { url: `${apiUrl}${CONSOLE_ROOT}/#sign-in=${secret}`, expires: Math.floor(expiresMs / 1000) };
}

/** `secret` is that of a link, which is used up, or the operator's token. */
export function signIn(store: Store, secret: string): Promise<{ cookie: string; csrf: string }> {
  return store.change(async ({ db, nowMs }) => {
    const [granted] = await db.query<{ hash: string }[]>(
      `WITH used AS (DELETE FROM console_links WHERE hash = $1 AND expires_ms > $2 RETURNING token_hash AS hash)
       SELECT hash FROM used UNION ALL SELECT hash FROM tokens WHERE hash = $1 AND user_id IS NULL`,
      [hashSecret(secret), nowMs],
    );
    if (!granted) throw notSignedIn("This is neither the operator's token nor a link that is unused and still valid.");
    const [cookie, csrf] = [newSecret(), newSecret()];
    await makeRoom(db, 'console_sign_ins');
    await db.query('INSERT INTO console_sign_ins VALUES ($1, $2, $3, $4)', [
      hashSecret(cookie),
      hashSecret(csrf),
      granted.hash,
      nowMs + SIGN_IN_LIFETIME_MS,
    ]);
    return { cookie, csrf };
  });
}

export async function signOut({ db }: Store, cookie: string): Promise<void> {
  await db.query('DELETE FROM console_sign_ins WHERE hash = $1', [hashSecret(cookie)]);
}
