// One-time links, and the sign-ins that they or the operator's token are exchanged for. Only hashes are stored.
import { hashSecret, newSecret, notSignedIn } from '@bmsc/http';
import type { Store } from '@bmsc/store';

export const CONSOLE_ROOT = '/console';
const LINK_LIFETIME_MS = 15 * 60_000;
export const SIGN_IN_LIFETIME_MS = 7 * 86_400_000;

export interface SignInLink {
  url: string;
  expires: number;
}

/** The secret is in the fragment, which a browser sends to no server. */
export async function newSignInLink(store: Store, apiUrl: string): Promise<SignInLink> {
  const secret = newSecret();
  const expiresMs = Date.now() + LINK_LIFETIME_MS;
  await store.signIns.addLink(hashSecret(secret), expiresMs);
  return { url: `${apiUrl}${CONSOLE_ROOT}/#sign-in=${secret}`, expires: Math.floor(expiresMs / 1000) };
}

/** `secret` is that of a link, which is used up, or the operator's token. */
export function signIn(store: Store, secret: string): Promise<{ cookie: string; csrf: string }> {
  return store.change(async ({ signIns, nowMs }) => {
    const tokenHash = await signIns.redeem(hashSecret(secret), nowMs);
    if (!tokenHash)
      throw notSignedIn("This is neither the operator's token nor a link that is unused and still valid.");
    const [cookie, csrf] = [newSecret(), newSecret()];
    const expiresMs = nowMs + SIGN_IN_LIFETIME_MS;
    await signIns.add({ hash: hashSecret(cookie), csrfHash: hashSecret(csrf), tokenHash, expiresMs });
    return { cookie, csrf };
  });
}

export async function signOut(store: Store, cookie: string): Promise<void> {
  await store.signIns.delete(hashSecret(cookie));
}
