// A provider's users, as the operator manages them (user-based authorization, TS 26.348 5.2.3).
import { randomUUID } from 'node:crypto';
import { FOR_UPDATE, hashesOf, newSecret, Store, TokenRow, UserRow } from '@bmsc/platform';
import { read, userSchema, type JsonObject, type UserView } from '@bmsc/provisioning';
import { Injectable } from '@nestjs/common';
import { IsNull, Not, type EntityManager } from 'typeorm';
import { notFound } from '../http/ids';
import { findProvider, nameTaken, searchable, updatedUnderItsName } from './operator-root';

export interface UserPath {
  provider: string;
  user: string;
}

const present = ({ name, role, clientId }: UserRow): UserView => ({ name, role, 'client-id': clientId });

@Injectable()
export class UsersService {
  constructor(private readonly store: Store) {}

  async create(provider: string, { name, role }: UserView): Promise<UserView> {
    const secret = newSecret();
    const clientId = randomUUID();
    const user = await this.store.change(async ({ db }) => {
      const { id: providerId } = await findProvider(db, provider, FOR_UPDATE);
      if (await db.existsBy(UserRow, { providerId, name })) throw nameTaken('user', name);
      return db.save(UserRow, { providerId, name, role, clientId, ...hashesOf(clientId, secret) });
    });
    return { ...present(user), 'client-secret': secret };
  }

  async list(provider: string): Promise<UserView[]> {
    const { id: providerId } = await findProvider(this.store.db, provider);
    return (await this.store.db.find(UserRow, { where: { providerId }, order: { name: 'ASC' } })).map(present);
  }

  get(path: UserPath): Promise<UserView> {
    return this.withUser(path, (_, user) => Promise.resolve(present(user)));
  }

  update(path: UserPath, patch: JsonObject): Promise<UserView> {
    return this.withUser(path, async (db, user) => {
      const { role } = read(userSchema, updatedUnderItsName(present(user), patch));
      await db.update(UserRow, user.id, { role });
      return present({ ...user, role });
    });
  }

  renewSecret(path: UserPath): Promise<UserView> {
    return this.withUser(path, async (db, user) => {
      const secret = newSecret();
      await db.update(UserRow, user.id, hashesOf(user.clientId, secret));
      // The token in lab.json has no expiry, and did not come from a secret.
      await db.delete(TokenRow, { userId: user.id, expiresMs: Not(IsNull()) });
      return { ...present(user), 'client-secret': secret };
    });
  }

  async revokeTokens(path: UserPath): Promise<void> {
    await this.withUser(path, (db, user) => db.delete(TokenRow, { userId: user.id }));
  }

  async remove(path: UserPath): Promise<void> {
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
