// Gives users access tokens (RFC 6749 4.4), and revokes them (RFC 7009).
import {
  Admission,
  Described,
  Environment,
  FOR_UPDATE,
  hashSecret,
  Needs,
  newSecret,
  SignInGate,
  Store,
  TokenRow,
  UserRow,
  type Change,
} from '@bmsc/platform';
import { Controller, Header, HttpCode, Post, Req, UseFilters } from '@nestjs/common';
import type { Request } from 'express';
import type { EntityManager } from 'typeorm';
import { z } from 'zod';
import { OAuthError, OAuthErrorFilter, oauthErrorSchema as refusal } from './oauth-error';
import {
  clientCredentials,
  readParameters,
  revocationSchema,
  tokenRequestSchema,
  type ClientCredentials,
} from './oauth-request';

/** Beyond this, a user's oldest tokens end early. */
const MAX_TOKENS_PER_USER = 1000;

const tokenSchema = z.object({
  access_token: z.string(),
  token_type: z.literal('Bearer'),
  expires_in: z.int().describe('Seconds.'),
  scope: z.string().describe("The user's role, whatever scope was asked for."),
});

/** Locks the user, so that a secret that is being replaced gets no last token. */
async function authenticate(db: EntityManager, { clientId, secret }: ClientCredentials): Promise<UserRow> {
  const user = await db.findOne(UserRow, { where: { clientId, secretHash: hashSecret(secret) }, lock: FOR_UPDATE });
  if (!user) throw new OAuthError('invalid_client', 'The client id or its secret is wrong.');
  return user;
}

@Controller('oauth2')
@Needs('nothing')
@UseFilters(OAuthErrorFilter)
export class OAuthController {
  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    private readonly gate: SignInGate,
    private readonly admission: Admission,
  ) {}

  @Post('token')
  @HttpCode(200)
  @Header('Cache-Control', 'no-store')
  @Header('Pragma', 'no-cache')
  @Described({ summary: 'Get an access token', form: tokenRequestSchema, answer: tokenSchema, refusal })
  async token(@Req() request: Request): Promise<z.output<typeof tokenSchema>> {
    const parameters = await readParameters(request, tokenRequestSchema);
    if (parameters.grant_type !== 'client_credentials') {
      throw new OAuthError('unsupported_grant_type', 'The only grant_type is client_credentials.');
    }
    const credentials = clientCredentials(request, parameters);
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

  @Post('revoke')
  @HttpCode(200)
  @Described({ summary: 'Revoke an access token', form: revocationSchema, refusal })
  async revoke(@Req() request: Request): Promise<void> {
    const parameters = await readParameters(request, revocationSchema);
    // Whoever holds a token may give it up, without the secret.
    const byHolder = request.get('Authorization')?.replace(/^Bearer\s+/i, '') === parameters.token;
    const credentials = byHolder ? undefined : clientCredentials(request, parameters);
    await this.changeAs(request, credentials?.secret ?? parameters.token, async ({ db }) => {
      const user = credentials && (await authenticate(db, credentials));
      const token = await db.findOneBy(TokenRow, { hash: hashSecret(parameters.token) });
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
    request: Request,
    secret: string,
    work: (change: Change) => Promise<Result>,
  ): Promise<Result> {
    return this.gate.attempt(request, hashSecret(secret), (account) =>
      this.admission.run(account, request, () => this.store.change(work)),
    );
  }
}
