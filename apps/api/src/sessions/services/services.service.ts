// The service management procedures of TS 26.348 5.3, on the model that every face maps to.
import { randomUUID } from 'node:crypto';
import {
  countsAudience,
  isMbs,
  Problem,
  quote,
  refuse,
  normalizeService,
  type Authorization,
  type Feature,
  type ServiceChange,
  type ServiceConfig,
  type ServiceDetails,
} from '@bmsc/model';
import {
  OF_XMB,
  ServiceUriTaken,
  Store,
  type UnitOfWork,
  type ProviderRow,
  type Repositories,
  type ServiceRow,
} from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { SessionsService } from '../sessions.service';
import { applyAuthorization, checkGrantedServices } from './authorization';
import { findService } from './find-service';

function refuseTaken(uri: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof ServiceUriTaken)) throw error;
    throw refuse('serviceUri', `${quote(uri)} belongs to another service; choose another`, 409);
  };
}

async function describe(db: Repositories, service: ServiceRow): Promise<ServiceDetails> {
  return { ...service, authorization: await db.authorizations.of(service.providerId) };
}

/** Refuses what the service's unended sessions depend on. */
async function checkSessions({ sessions }: UnitOfWork, before: ServiceRow, config: ServiceConfig): Promise<void> {
  if (isMbs(config.system) !== isMbs(before.config.system) && (await sessions.hasUnended(before.id))) {
    throw refuse('system', 'cannot change between MBMS and 5G while the service has sessions', 409);
  }
  if (!countsAudience(config) && (await sessions.hasUnendedOnDemand(before.id))) {
    throw refuse('consumptionReporting', 'must go on while a session is broadcast on demand', 409);
  }
}

/** What waited for the old URL goes to the new one, at once. */
async function redirectNotifications(change: UnitOfWork, { id, providerId, config }: ServiceRow): Promise<void> {
  await change.lock('notifications', providerId);
  await change.notifications.redirect(id, OF_XMB, config.notificationUrl ?? null);
  change.wake('notify');
}

@Injectable()
export class ServicesService {
  constructor(
    private readonly store: Store,
    private readonly sessions: SessionsService,
  ) {}

  async list(provider: ProviderRow): Promise<ServiceDetails[]> {
    const services = await this.store.services.ofProvider(provider.id);
    const authorization = await this.store.authorizations.of(provider.id);
    return services.map((service) => ({ ...service, authorization }));
  }

  async get(provider: ProviderRow, name: string): Promise<ServiceDetails> {
    return describe(this.store, await findService(this.store, provider, name));
  }

  create(
    provider: ProviderRow,
    make: (authorization: Authorization | undefined) => ServiceChange,
    features: Feature[] | null,
  ): Promise<ServiceDetails> {
    return this.store.change(async (change) => {
      const wanted = make(await change.authorizations.of(provider.id));
      return describe(change, await this.createIn(change, provider, wanted, features));
    });
  }

  async createIn(
    change: UnitOfWork,
    provider: ProviderRow,
    wanted: ServiceChange,
    features: Feature[] | null,
  ): Promise<ServiceRow> {
    const { config, uri = `urn:uuid:${randomUUID()}`, authorization } = normalizeService(wanted);
    const { id: providerId, entitlement } = provider;
    const limit = entitlement['max-services'];
    if (limit !== undefined) {
      await change.lock('quota', providerId);
      if ((await change.services.countOf(providerId)) >= limit) {
        throw new Problem(403, `Your entitlement allows ${limit} services (max-services); delete one first.`);
      }
    }
    const service = await change.services
      .add({ providerId, uri, config, features, version: 1 })
      .catch(refuseTaken(uri));
    await applyAuthorization(change, provider, authorization);
    await checkGrantedServices(change, providerId);
    return service;
  }

  update(
    provider: ProviderRow,
    name: string,
    edit: (current: ServiceDetails) => ServiceChange,
  ): Promise<ServiceDetails> {
    return this.store.change(async (change) => {
      const before = await findService(change, provider, name, 'update');
      const { config, uri = before.uri, authorization } = normalizeService(edit(await describe(change, before)));
      await checkSessions(change, before, config);
      const service = { ...before, uri, config, version: before.version + 1 };
      await change.services.update(service).catch(refuseTaken(uri));
      if (config.receiveOnly !== before.config.receiveOnly) await this.sessions.renewTmgis(change, service);
      if (config.notificationUrl !== before.config.notificationUrl) await redirectNotifications(change, service);
      await applyAuthorization(change, provider, authorization);
      change.wake('announce');
      return describe(change, service);
    });
  }

  /** Gives its id. `check` may refuse the deletion, by the count of the service's updates. */
  remove(provider: ProviderRow, name: string, check: (version: number) => void): Promise<number> {
    return this.store.change(async (change) => {
      const service = await findService(change, provider, name, 'update');
      check(service.version);
      await this.delete(change, service);
      return service.id;
    });
  }

  async delete(change: UnitOfWork, service: ServiceRow): Promise<void> {
    await this.sessions.removeAll(change, service);
    await change.writeNotifications();
    await change.services.delete(service.id);
    change.wake('announce');
  }
}
