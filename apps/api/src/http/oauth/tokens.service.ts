// Issues and revokes the access tokens of users.
import type { IncomingMessage } from 'node:http';
import { Admission, hashSecret, newSecret, SignInGate } from '@bmsc/http';
import { Environment } from '@bmsc/runtime';
import { Store, type UnitOfWork, type UserRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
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
async function authenticate(change: UnitOfWork, { clientId, secret }: ClientCredentials): Promise<UserRow> {
  const user = await change.users.lockBySecret(clientId, hashSecret(secret));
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
    return this.changeAs(request, credentials.secret, async (change) => {
      const { id: userId, role } = await authenticate(change, credentials);
      await change.tokens.keepNewest(userId, MAX_TOKENS_PER_USER - 1, change.nowMs);
      const token = newSecret();
      await change.tokens.add({ hash: hashSecret(token), userId, expiresMs: Date.now() + seconds * 1000 });
      return { access_token: token, token_type: 'Bearer', expires_in: seconds, scope: role };
    });
  }

  /** With no credentials, the caller has shown that it holds the token. */
  async revoke(request: IncomingMessage, given: string, credentials: ClientCredentials | undefined): Promise<void> {
    await this.changeAs(request, credentials?.secret ?? given, async (change) => {
      const user = credentials && (await authenticate(change, credentials));
      const token = await change.tokens.find(hashSecret(given));
      // An unknown token is no error: the client has what it wanted (RFC 7009 2.2).
      if (!token) return;
      if (token.userId === null || (user && token.userId !== user.id)) {
        throw new OAuthError('invalid_grant', 'The token was not issued to this client.');
      }
      await change.tokens.delete(token.hash);
    });
  }

  /** These routes check their own credentials, and count against the same limits as all others. */
  private changeAs<Result>(
    request: IncomingMessage,
    secret: string,
    work: (change: UnitOfWork) => Promise<Result>,
  ): Promise<Result> {
    return this.gate.attempt(request, hashSecret(secret), (account) =>
      this.admission.run(account, request, () => this.store.change(work)),
    );
  }
}
