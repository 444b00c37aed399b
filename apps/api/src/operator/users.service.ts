// A provider's users, as the operator manages them (user-based authorization, TS 26.348 5.2.3).
import { randomUUID } from 'node:crypto';
import { hashesOf, newSecret } from '@bmsc/http';
import { read, userSchema, type JsonObject, type UserView } from '@bmsc/model';
import { Store, type UnitOfWork, type UserRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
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
    const user = await this.store.change(async (change) => {
      const { id: providerId } = await findProvider(change, provider, 'update');
      if (await change.users.findByName(providerId, name)) throw nameTaken('user', name);
      return change.users.add({ providerId, name, role, clientId, ...hashesOf(clientId, secret) });
    });
    return { ...present(user), 'client-secret': secret };
  }

  async list(provider: string): Promise<UserView[]> {
    const { id: providerId } = await findProvider(this.store, provider);
    return (await this.store.users.ofProvider(providerId)).map(present);
  }

  get(path: UserPath): Promise<UserView> {
    return this.withUser(path, (_, user) => Promise.resolve(present(user)));
  }

  update(path: UserPath, patch: JsonObject): Promise<UserView> {
    return this.withUser(path, async (change, user) => {
      const { role } = read(userSchema, updatedUnderItsName(present(user), patch));
      await change.users.setRole(user.id, role);
      return present({ ...user, role });
    });
  }

  renewSecret(path: UserPath): Promise<UserView> {
    return this.withUser(path, async (change, user) => {
      const secret = newSecret();
      await change.users.setSecret(user.id, hashesOf(user.clientId, secret));
      // The token in lab.json has no expiry, and did not come from a secret.
      await change.tokens.deleteIssuedTo(user.id);
      return { ...present(user), 'client-secret': secret };
    });
  }

  async revokeTokens(path: UserPath): Promise<void> {
    await this.withUser(path, (change, user) => change.tokens.deleteAllOf(user.id));
  }

  async remove(path: UserPath): Promise<void> {
    await this.withUser(path, (change, user) => change.users.delete(user.id));
  }

  /** While the user is locked, no token is issued to it. */
  private withUser<Result>(
    path: UserPath,
    work: (change: UnitOfWork, user: UserRow) => Promise<Result>,
  ): Promise<Result> {
    return this.store.change(async (change) => {
      const { id: providerId } = await findProvider(change, path.provider);
      const user = await change.users.lockByName(providerId, searchable(path.user));
      if (!user) throw notFound('user', path.user);
      return work(change, user);
    });
  }
}
