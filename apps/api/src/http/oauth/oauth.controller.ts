// Gives users access tokens (RFC 6749 4.4), and revokes them (RFC 7009).
import { Described, Needs } from '@bmsc/http';
import { Controller, Header, HttpCode, Post, Req, UseFilters } from '@nestjs/common';
import type { Request } from 'express';
import type { z } from 'zod';
import { OAuthError, OAuthErrorFilter, oauthErrorSchema as refusal } from './oauth-error';
import { clientCredentials, OAuthBody, revocationSchema, tokenRequestSchema } from './oauth-request';
import { tokenSchema, TokensService, type Token } from './tokens.service';

@Controller('oauth2')
@Needs('nothing')
@UseFilters(OAuthErrorFilter)
export class OAuthController {
  constructor(private readonly tokens: TokensService) {}

  @Post('token')
  @HttpCode(200)
  @Header('Cache-Control', 'no-store')
  @Header('Pragma', 'no-cache')
  @Described({ summary: 'Get an access token', form: tokenRequestSchema, answer: tokenSchema, refusal })
  token(
    @Req() request: Request,
    @OAuthBody(tokenRequestSchema) parameters: z.output<typeof tokenRequestSchema>,
  ): Promise<Token> {
    if (parameters.grant_type !== 'client_credentials') {
      throw new OAuthError('unsupported_grant_type', 'The only grant_type is client_credentials.');
    }
    return this.tokens.issue(request, clientCredentials(request, parameters));
  }

  @Post('revoke')
  @HttpCode(200)
  @Described({ summary: 'Revoke an access token', form: revocationSchema, refusal })
  revoke(
    @Req() request: Request,
    @OAuthBody(revocationSchema) parameters: z.output<typeof revocationSchema>,
  ): Promise<void> {
    // Whoever holds a token may give it up, without the secret.
    const byHolder = request.get('Authorization')?.replace(/^Bearer\s+/i, '') === parameters.token;
    const credentials = byHolder ? undefined : clientCredentials(request, parameters);
    return this.tokens.revoke(request, parameters.token, credentials);
  }
}
