// The providers and their entitlements, as the operator manages them.
import {
  AuthorizationRow,
  FOR_UPDATE,
  ProviderRow,
  ServiceRow,
  Store,
  type Change,
  type Repositories,
} from '@bmsc/platform';
import {
  findArea,
  invalid,
  providerSchema,
  quote,
  read,
  type Entitlement,
  type JsonObject,
  type ProviderView,
} from '@bmsc/provisioning';
import { Injectable } from '@nestjs/common';
import { SessionsService } from '../sessions/sessions.service';
import { findProvider, nameTaken, OPERATOR_ROOT, updatedUnderItsName } from './operator-root';

async function present(db: Repositories, { id, name, entitlement }: ProviderRow): Promise<ProviderView> {
  return { name, entitlement, granted: (await db.authorizations.of(id))?.granted };
}

/** An area that was granted earlier may have been deleted since, which must not block other changes. */
async function checkEntitlement(change: Change, entitlement: Entitlement, earlier: string[] = []): Promise<void> {
  if ((entitlement['not-after'] ?? Infinity) <= (entitlement['not-before'] ?? -1)) {
    throw invalid('entitlement.not-after', 'must lie after not-before');
  }
  const areas = await change.areas.all();
  const unknown = entitlement.areas?.find((name) => !earlier.includes(name) && !findArea(areas, name));
  if (unknown === undefined) return;
  throw invalid('entitlement.areas', `${quote(unknown)} is no area; create it first, under ${OPERATOR_ROOT}/areas`);
}

@Injectable()
export class ProvidersService {
  constructor(
    private readonly store: Store,
    private readonly sessions: SessionsService,
  ) {}

  async create(provider: ProviderView): Promise<void> {
    await this.store.change(async (change) => {
      await checkEntitlement(change, provider.entitlement);
      const added = await change.db.query<unknown[]>(
        'INSERT INTO providers (name, entitlement) VALUES ($1, $2) ON CONFLICT DO NOTHING RETURNING id',
        [provider.name, provider.entitlement],
      );
      if (added.length === 0) throw nameTaken('provider', provider.name);
    });
  }

  async list(): Promise<ProviderView[]> {
    const { db } = this.store;
    const providers = await db.find(ProviderRow, { order: { name: 'ASC' } });
    return Promise.all(providers.map((provider) => present(this.store, provider)));
  }

  async get(name: string): Promise<ProviderView> {
    return present(this.store, await findProvider(this.store.db, name));
  }

  update(name: string, patch: JsonObject): Promise<ProviderView> {
    return this.store.change(async (change) => {
      const before = await findProvider(change.db, name, FOR_UPDATE);
      const provider = read(providerSchema, updatedUnderItsName(await present(change, before), patch));
      await checkEntitlement(change, provider.entitlement, before.entitlement.areas);
      await change.db.update(ProviderRow, before.id, { entitlement: provider.entitlement });
      if (patch.granted === null) {
        await change.lock('allocation');
        await change.db.delete(AuthorizationRow, { providerId: before.id });
      }
      return present(change, { ...before, entitlement: provider.entitlement });
    });
  }

  remove(name: string): Promise<void> {
    return this.store.change(async (change) => {
      // This lock also holds off new rows that refer to the provider.
      const { id: providerId } = await findProvider(change.db, name, { mode: 'pessimistic_write' });
      for (const service of await change.db.find(ServiceRow, { where: { providerId }, lock: FOR_UPDATE })) {
        await this.sessions.removeAll(change, service);
      }
      await change.writeNotifications();
      await change.db.delete(ServiceRow, { providerId });
      await change.db.delete(ProviderRow, providerId);
      change.wake('announce');
    });
  }
}
