// The providers and their entitlements, as the operator manages them.
import {
  findArea,
  invalid,
  providerSchema,
  quote,
  read,
  type Entitlement,
  type JsonObject,
  type ProviderView,
} from '@bmsc/model';
import { Store, type UnitOfWork, type ProviderRow, type Repositories } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { SessionsService } from '../sessions/sessions.service';
import { findProvider, nameTaken, OPERATOR_ROOT, updatedUnderItsName } from './operator-root';

async function present(db: Repositories, { id, name, entitlement }: ProviderRow): Promise<ProviderView> {
  return { name, entitlement, granted: (await db.authorizations.of(id))?.granted };
}

/** An area that was granted earlier may have been deleted since, which must not block other changes. */
async function checkEntitlement(change: UnitOfWork, entitlement: Entitlement, earlier: string[] = []): Promise<void> {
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
      if (!(await change.providers.add(provider))) throw nameTaken('provider', provider.name);
    });
  }

  async list(): Promise<ProviderView[]> {
    const providers = await this.store.providers.all();
    return Promise.all(providers.map((provider) => present(this.store, provider)));
  }

  async get(name: string): Promise<ProviderView> {
    return present(this.store, await findProvider(this.store, name));
  }

  update(name: string, patch: JsonObject): Promise<ProviderView> {
    return this.store.change(async (change) => {
      const before = await findProvider(change, name, 'update');
      const provider = read(providerSchema, updatedUnderItsName(await present(change, before), patch));
      await checkEntitlement(change, provider.entitlement, before.entitlement.areas);
      await change.providers.setEntitlement(before.id, provider.entitlement);
      if (patch.granted === null) {
        await change.lock('allocation');
        await change.authorizations.delete(before.id);
      }
      return present(change, { ...before, entitlement: provider.entitlement });
    });
  }

  remove(name: string): Promise<void> {
    return this.store.change(async (change) => {
      const { id: providerId } = await findProvider(change, name, 'update');
      const removeSessions = async (): Promise<void> => {
        for (const service of await change.services.ofProvider(providerId, 'update'))
          await this.sessions.removeAll(change, service);
      };
      await removeSessions();
      // The stronger lock stops all who write a notification for the provider, so it comes after the long work.
      await change.lock('notifications', providerId);
      await findProvider(change, name, 'delete');
      await removeSessions();
      await change.writeNotifications();
      await change.providers.delete(providerId);
      change.wake('announce');
    });
  }
}
