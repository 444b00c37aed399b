// Issues and revokes the access tokens of users.
import type { IncomingMessage } from 'node:http';
import {
  Admission,
  Environment,
  FOR_UPDATE,
  hashSecret,
  newSecret,
  SignInGate,
  Store,
  TokenRow,
  UserRow,
  type Change,
} from '@bmsc/platform';
import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { z } from 'zod';
import { OAuthError } from './oauth-error';
import type { ClientCredentials } from './oauth-request';

/** Beyond this, a user's oldest tokens end early. */
const MAX_TOKENS_PER_USER = 1000;

export const tokenSchema = z.object({
  access_token: z.string(),
  token_type: z.literal('Bearer'),
  expires_in: z.int().describe('Seconds.'),
  scope: z.string().describe("The user's role, whatever scope was asked for."),
});
export type Token = z.output<typeof tokenSchema>;

/** Locks the user, so that a secret that is being replaced gets no last token. */
async function authenticate(db: EntityManager, { clientId, secret }: ClientCredentials): Promise<UserRow> {
  const user = await db.findOne(UserRow, { where: { clientId, secretHash: hashSecret(secret) }, lock: FOR_UPDATE });
  if (!user) throw new OAuthError('invalid_client', 'The client id or its secret is wrong.');
  return user;
}

@Injectable()
export class TokensService {
  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    private readonly gate: SignInGate,
    private readonly admission: Admission,
  ) {}

  issue(request: IncomingMessage, credentials: ClientCredentials): Promise<Token> {
    const seconds = this.environment.settings.tokenLifetimeSeconds;
    return this.changeAs(request, credentials.secret, async ({ db, nowMs }) => {
      const { id: userId, role } = await authenticate(db, credentials);
      await db.query(
        `DELETE FROM tokens WHERE user_id = $1 AND (expires_ms <= $2 OR hash IN (
           SELECT hash FROM tokens WHERE user_id = $1 AND expires_ms > $2 ORDER BY expires_ms DESC OFFSET $3))`,
        [userId, nowMs, MAX_TOKENS_PER_USER - 1],
      );
      const token = newSecret();
      await db.insert(TokenRow, { hash: hashSecret(token), userId, expiresMs: Date.now() + seconds * 1000 });
      return { access_token: token, token_type: 'Bearer', expires_in: seconds, scope: role };
    });
  }

  /** With no credentials, the caller has shown that it holds the token. */
  async revoke(request: IncomingMessage, given: string, credentials: ClientCredentials | undefined): Promise<void> {
    await this.changeAs(request, credentials?.secret ?? given, async ({ db }) => {
      const user = credentials && (await authenticate(db, credentials));
      const token = await db.findOneBy(TokenRow, { hash: hashSecret(given) });
      // An unknown token is no error: the client has what it wanted (RFC 7009 2.2).
      if (!token) return;
      if (token.userId === null || (user && token.userId !== user.id)) {
        throw new OAuthError('invalid_grant', 'The token was not issued to this client.');
      }
      await db.delete(TokenRow, token.hash);
    });
  }

  /** These routes check their own credentials, and count against the same limits as all others. */
  private changeAs<Result>(
    request: IncomingMessage,
    secret: string,
    work: (change: Change) => Promise<Result>,
  ): Promise<Result> {
    return this.gate.attempt(request, hashSecret(secret), (account) =>
      this.admission.run(account, request, () => this.store.change(work)),
    );
  }
}
