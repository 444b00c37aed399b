// The operator's routes for a provider's users (user-based authorization, TS 26.348 5.2.3).
import { randomUUID } from 'node:crypto';
import {
  Described,
  FOR_UPDATE,
  hashSecret,
  JsonBody,
  Needs,
  newSecret,
  Store,
  TokenRow,
  UserRow,
} from '@bmsc/platform';
import { asPatch, read, userSchema, type UserView } from '@bmsc/provisioning';
import { Controller, Delete, Get, Header, HttpCode, Param, Patch, Post, Put, Res } from '@nestjs/common';
import type { Response } from 'express';
import { IsNull, Not, type EntityManager } from 'typeorm';
import { notFound } from '../http/ids';
import { findProvider, nameTaken, OPERATOR_ROOT, searchable, updatedUnderItsName } from './operator-root';

interface UserPath {
  provider: string;
  user: string;
}

const present = ({ name, role, clientId }: UserRow): UserView => ({ name, role, 'client-id': clientId });

@Controller(`${OPERATOR_ROOT}/providers/:provider/users`)
@Needs('operate')
export class UsersController {
  constructor(private readonly store: Store) {}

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
    @JsonBody() body: unknown,
    @Res({ passthrough: true }) response: Response,
  ): Promise<UserView> {
    const secret = newSecret();
    const user = await this.store.change(async ({ db }) => {
      const { id: providerId } = await findProvider(db, provider, FOR_UPDATE);
      const { name, role } = read(userSchema, asPatch(body));
      if (await db.existsBy(UserRow, { providerId, name })) throw nameTaken('user', name);
      return db.save(UserRow, { providerId, name, role, clientId: randomUUID(), secretHash: hashSecret(secret) });
    });
    const [owner, name] = [provider, user.name].map(encodeURIComponent);
    response.location(`${OPERATOR_ROOT}/providers/${owner}/users/${name}`);
    return { ...present(user), 'client-secret': secret };
  }

  @Get()
  @Described({ summary: "List a provider's users", answer: [userSchema] })
  async list(@Param('provider') provider: string): Promise<UserView[]> {
    const { id: providerId } = await findProvider(this.store.db, provider);
    return (await this.store.db.find(UserRow, { where: { providerId }, order: { name: 'ASC' } })).map(present);
  }

  @Get(':user')
  @Described({ summary: 'Read a user', answer: userSchema })
  get(@Param() path: UserPath): Promise<UserView> {
    return this.withUser(path, (_, user) => Promise.resolve(present(user)));
  }

  @Patch(':user')
  @Described({ summary: "Change a user's role, for its present tokens too", body: userSchema, answer: userSchema })
  patch(@Param() path: UserPath, @JsonBody() body: unknown): Promise<UserView> {
    return this.withUser(path, async (db, user) => {
      const { role } = read(userSchema, updatedUnderItsName(present(user), body));
      await db.update(UserRow, user.id, { role });
      return present({ ...user, role });
    });
  }

  @Put(':user')
  @Described({ summary: 'The same as PATCH', body: userSchema, answer: userSchema })
  put(@Param() path: UserPath, @JsonBody() body: unknown): Promise<UserView> {
    return this.patch(path, body);
  }

  @Post(':user/secret')
  @HttpCode(200)
  @Header('Cache-Control', 'no-store')
  @Described({ summary: "Replace a user's secret, and revoke the tokens that the old one got", answer: userSchema })
  renewSecret(@Param() path: UserPath): Promise<UserView> {
    return this.withUser(path, async (db, user) => {
      const secret = newSecret();
      await db.update(UserRow, user.id, { secretHash: hashSecret(secret) });
      // The token in lab.json has no expiry, and did not come from a secret.
      await db.delete(TokenRow, { userId: user.id, expiresMs: Not(IsNull()) });
      return { ...present(user), 'client-secret': secret };
    });
  }

  @Delete(':user/tokens')
  @HttpCode(204)
  @Described({ summary: "Revoke all of a user's tokens" })
  async revokeTokens(@Param() path: UserPath): Promise<void> {
    await this.withUser(path, (db, user) => db.delete(TokenRow, { userId: user.id }));
  }

  @Delete(':user')
  @HttpCode(204)
  @Described({ summary: 'Remove a user, with its tokens' })
  async remove(@Param() path: UserPath): Promise<void> {
    await this.withUser(path, (db, user) => db.delete(UserRow, user.id));
  }

  /** While the user is locked, no token is issued to it. */
  private withUser<Result>(
    path: UserPath,
    work: (db: EntityManager, user: UserRow) => Promise<Result>,
  ): Promise<Result> {
    return this.store.change(async ({ db }) => {
      const { id: providerId } = await findProvider(db, path.provider);
      const user = await db.findOne(UserRow, { where: { providerId, name: searchable(path.user) }, lock: FOR_UPDATE });
      if (!user) throw notFound('user', path.user);
      return work(db, user);
    });
  }
}
