// The OAuth 2.0 endpoints, where a provider's users get their access tokens.
import { Module } from '@nestjs/common';
import { OAuthController } from './oauth.controller';
import { TokensService } from './tokens.service';

@Module({ controllers: [OAuthController], providers: [TokensService] })
export class OAuthModule {}
