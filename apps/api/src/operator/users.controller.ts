// The operator's routes for a provider's users (user-based authorization, TS 26.348 5.2.3).
import { Described, JsonBody, Needs, SchemaPipe } from '@bmsc/http';
import { userSchema, type JsonObject, type UserView } from '@bmsc/model';
import { Controller, Delete, Get, Header, HttpCode, Param, Patch, Post, Put, Res } from '@nestjs/common';
import type { Response } from 'express';
import { OPERATOR_ROOT } from './operator-root';
import { userPatchSchema } from './patches';
import { UsersService, type UserPath } from './users.service';

@Controller(`${OPERATOR_ROOT}/providers/:provider/users`)
@Needs('operate')
export class UsersController {
  constructor(private readonly users: UsersService) {}

  @Post()
  @Header('Cache-Control', 'no-store')
  @Described({
    summary: 'Add a user; its secret is shown this once',
    body: userSchema,
    example: { name: 'encoder' },
    answer: userSchema,
  })
  async create(
    @Param('provider') provider: string,
    @JsonBody(new SchemaPipe(userSchema)) wanted: UserView,
    @Res({ passthrough: true }) response: Response,
  ): Promise<UserView> {
    const user = await this.users.create(provider, wanted);
    const [owner, name] = [provider, user.name].map(encodeURIComponent);
    response.location(`${OPERATOR_ROOT}/providers/${owner}/users/${name}`);
    return user;
  }

  @Get()
  @Described({ summary: "List a provider's users", answer: [userSchema] })
  list(@Param('provider') provider: string): Promise<UserView[]> {
    return this.users.list(provider);
  }

  @Get(':user')
  @Described({ summary: 'Read a user', answer: userSchema })
  get(@Param() path: UserPath): Promise<UserView> {
    return this.users.get(path);
  }

  @Patch(':user')
  @Described({ summary: "Change a user's role, for its present tokens too", body: userPatchSchema, answer: userSchema })
  patch(@Param() path: UserPath, @JsonBody(new SchemaPipe(userPatchSchema)) patch: JsonObject): Promise<UserView> {
    return this.users.update(path, patch);
  }

  @Put(':user')
  @Described({ summary: 'The same as PATCH', body: userPatchSchema, answer: userSchema })
  put(@Param() path: UserPath, @JsonBody(new SchemaPipe(userPatchSchema)) patch: JsonObject): Promise<UserView> {
    return this.users.update(path, patch);
  }

  @Post(':user/secret')
  @HttpCode(200)
  @Header('Cache-Control', 'no-store')
  @Described({ summary: "Replace a user's secret, and revoke the tokens that the old one got", answer: userSchema })
  renewSecret(@Param() path: UserPath): Promise<UserView> {
    return this.users.renewSecret(path);
  }

  @Delete(':user/tokens')
  @HttpCode(204)
  @Described({ summary: "Revoke all of a user's tokens" })
  revokeTokens(@Param() path: UserPath): Promise<void> {
    return this.users.revokeTokens(path);
  }

  @Delete(':user')
  @HttpCode(204)
  @Described({ summary: 'Remove a user, with its tokens' })
  remove(@Param() path: UserPath): Promise<void> {
    return this.users.remove(path);
  }
}
