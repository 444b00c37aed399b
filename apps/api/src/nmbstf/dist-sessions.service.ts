// A distribution session is a 5G service with one session.
import { lookup } from 'node:dns/promises';
import {
  applyJsonPatch,
  invalid,
  read,
  type DistSessionRest,
  type PatchOperation,
  type ServiceConfig,
  type SessionChange,
  type SessionDetails,
} from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { Store, type UnitOfWork, type ProviderRow, type ServiceRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { ServicesService } from '../sessions/services/services.service';
import { SessionsService } from '../sessions/sessions.service';
import { distSessionSchema, type DistSession, type DistSessionView } from './dist-session';
import { throwBelow } from './field-names';
import { findDistSession } from './find-dist-session';
import { fromSession, showDistSession } from './from-session';
import { changeOf, creationOf } from './session-change';
import { restOf } from './to-session';

function checkState({ distSessionState: state }: DistSession, before?: DistSession): void {
  if (state !== 'DEACTIVATING' || before?.distSessionState === 'ACTIVE') return;
  throw invalid('distSessionState', 'only an ACTIVE session can be DEACTIVATING', before ? 409 : 400);
}

function checkedCreation(wanted: DistSession): SessionChange {
  try {
    checkState(wanted);
    return creationOf(wanted);
  } catch (error) {
    return throwBelow('distSession')(error);
  }
}

@Injectable()
export class DistSessionsService {
  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    private readonly services: ServicesService,
    private readonly sessions: SessionsService,
  ) {}

  async create(provider: ProviderRow, wanted: DistSession): Promise<{ id: number; distSession: DistSessionView }> {
    const creation = checkedCreation(wanted);
    const rest = restOf(wanted);
    const written = await this.store.change(async (change) => {
      const service = await this.createService(change, provider);
      const nowSeconds = Math.floor(change.nowMs / 1000);
      const times = { startSeconds: nowSeconds, stopSeconds: provider.entitlement['not-after'] ?? null };
      // Without its entry point it could not start, so it waits for the push URL that this depends on.
      const lacksPushUrl = creation.config.type === 'Application' && !creation.config.entryPoint.url;
      const later = lacksPushUrl && { startSeconds: nowSeconds + 1 };
      const created = await this.sessions.createIn(change, provider, service, { ...creation, ...times, ...later });
      await change.distSessions.setRest(created.id, rest);
      if (!lacksPushUrl) return created;
      const session = await change.sessions.get(created.id);
      const complete = creationOf(wanted, this.environment.pushUrl(session.id));
      return this.sessions.updateIn(change, provider, service, session, { ...complete, ...times });
    });
    return { id: written.id, distSession: await this.show(await this.sessions.settled(written), rest) };
  }

  async get(provider: ProviderRow, ref: string): Promise<DistSessionView> {
    const [details, rest] = await this.store.read(async (db) => {
      const { service, session, rest } = await findDistSession(db, provider, ref);
      return [await this.sessions.describe(db, service, session), rest] as const;
    });
    return this.show(details, rest);
  }

  async update(provider: ProviderRow, ref: string, patch: PatchOperation[]): Promise<DistSessionView> {
    const [written, wanted] = await this.store.change(async (change) => {
      const { service, session, rest } = await findDistSession(change, provider, ref, 'update');
      const details = await this.sessions.describe(change, service, session);
      const before = fromSession(details, rest);
      const wanted = read(distSessionSchema, applyJsonPatch(before, patch));
      checkState(wanted, before);
      const files = details.listedFiles?.map(({ entry }) => entry) ?? [];
      const stored = { config: session.config, files, pushUrl: this.environment.pushUrl(session.id) };
      const written = await this.sessions.updateIn(
        change,
        provider,
        service,
        session,
        changeOf(stored, before, wanted),
      );
      await change.distSessions.setRest(session.id, restOf(wanted));
      return [written, wanted] as const;
    });
    const shown = await this.show(await this.sessions.settled(written), restOf(wanted));
    // The sender is being told as this answer leaves.
    return wanted.distSessionState === 'DEACTIVATING' ? { ...shown, distSessionState: 'DEACTIVATING' } : shown;
  }

  /** The service stays if it was given further sessions over xMB. */
  remove(provider: ProviderRow, ref: string): Promise<void> {
    return this.store.change(async (change) => {
      const { service, session } = await findDistSession(change, provider, ref, 'update');
      const hasOthers = await change.sessions.hasOthersInService(session);
      if (!hasOthers) return this.services.delete(change, service);
      await this.sessions.delete(change, [session]);
      await change.writeNotifications();
      await change.subscriptions.deleteOfSession(session.id);
    });
  }

  /** In a 5G core it is the MBSF that announces. */
  private createService(change: UnitOfWork, provider: ProviderRow): Promise<ServiceRow> {
    const config: ServiceConfig = {
      system: 'mbs-broadcast',
      serviceClass: this.environment.settings.defaultServiceClass,
      names: [],
      languages: [],
      receiveOnly: false,
      announcedBy: 'provider',
    };
    return this.services.createIn(change, provider, { config }, null);
  }

  /** The API has no place for a host's name. */
  private async show(details: SessionDetails, rest: DistSessionRest): Promise<DistSessionView> {
    const host = details.ingestAt?.host;
    const own = host ? await lookup(host).catch(() => undefined) : undefined;
    return showDistSession(fromSession(details, rest, own?.address));
  }
}
