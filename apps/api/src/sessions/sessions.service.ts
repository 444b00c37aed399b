// The session management procedures of TS 26.348 5.4, on the model that every face maps to.
import {
  checkOnDemand,
  checkOutputs,
  checkTimeWindow,
  Problem,
  refuse,
  normalizeSession,
  startingSourceOf,
  takesPushes,
  type SessionChange,
  type SessionConfig,
  type SessionDetails,
  type SessionRef,
  type NormalizedSession,
} from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import {
  Store,
  type UnitOfWork,
  type ProviderRow,
  type Repositories,
  type ServiceRow,
  type SessionRow,
} from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { closeReports } from '../reports/deleted-sessions';
import { BearerAllocator } from './bearers/bearer-allocator';
import { asksForMore, checkCapacity } from './bearers/capacity';
import { checkClashes } from './bearers/clashes';
import { checkEndpoints } from './bearers/endpoints';
import { findSession, type SessionPath } from './find-session';
import { demandStateAfter } from './on-demand';
import { findService } from './services/find-service';
import { describeSessions } from './session-details';
import { handlerOf } from './session-types';
import { onceListening, onceSourceTried } from './settling';
import { checkTranscoding } from './transcoding';
import { advanceSession, terminate } from './transitions';

/** A session that is locked for an update. Its details are costly, and so are read only when asked for. */
export interface Editable extends Pick<SessionRow, 'config' | 'version'> {
  service: ServiceRow;
  details(): Promise<SessionDetails>;
}

const hasBeenOnAir = (session: SessionRow | undefined): boolean => typeof session?.activatedMs === 'number';

/** Only the first start waits, and only for a source that has not been read yet. */
function awaitsSource(config: SessionConfig, before: SessionRow | undefined): boolean {
  const source = startingSourceOf(config);
  if (source === undefined || hasBeenOnAir(before)) return false;
  return before && startingSourceOf(before.config) === source ? before.awaitsSource : true;
}

/** The wait for the provider's other changes comes first, since a locked session can neither fetch nor report. */
async function lockAt(
  change: UnitOfWork,
  provider: ProviderRow,
  path: SessionPath,
): Promise<{ service: ServiceRow; session: SessionRow }> {
  const service = await findService(change, provider, path.service, 'share');
  await change.lock('bearers', provider.id);
  return { service, session: await findSession(change, service, path.session, 'update') };
}

@Injectable()
export class SessionsService {
  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    private readonly bearers: BearerAllocator,
  ) {}

  list(provider: ProviderRow, serviceName: string): Promise<SessionDetails[]> {
    return this.store.read(async (db) => {
      const service = await findService(db, provider, serviceName);
      const sessions = await db.sessions.ofService(service.id);
      return describeSessions(db, this.environment, service, sessions);
    });
  }

  get(provider: ProviderRow, path: SessionPath): Promise<SessionDetails> {
    return this.store.read(async (db) => {
      const service = await findService(db, provider, path.service);
      return this.describe(db, service, await findSession(db, service, path.session));
    });
  }

  async create(
    provider: ProviderRow,
    serviceName: string,
    make: (service: ServiceRow) => SessionChange,
  ): Promise<SessionDetails> {
    const sinceMs = Date.now();
    const created = await this.store.change(async (change) => {
      const service = await findService(change, provider, serviceName, 'share');
      return this.createIn(change, provider, service, make(service));
    });
    return this.settled(created, sinceMs);
  }

  createIn(
    change: UnitOfWork,
    provider: ProviderRow,
    service: ServiceRow,
    wanted: SessionChange,
  ): Promise<SessionDetails> {
    const settled = normalizeSession(undefined, wanted, Math.floor(change.nowMs / 1000), service.config.system);
    return this.write(change, provider, service, undefined, settled);
  }

  async update(
    provider: ProviderRow,
    path: SessionPath,
    edit: (session: Editable) => Promise<SessionChange>,
  ): Promise<SessionDetails> {
    const sinceMs = Date.now();
    const updated = await this.store.change(async (change) => {
      const { service, session } = await lockAt(change, provider, path);
      const details = (): Promise<SessionDetails> => this.describe(change, service, session);
      return this.updateIn(change, provider, service, session, await edit({ ...session, service, details }));
    });
    return this.settled(updated, sinceMs);
  }

  /** The session must be locked. */
  async updateIn(
    change: UnitOfWork,
    provider: ProviderRow,
    service: ServiceRow,
    session: SessionRow,
    wanted: SessionChange,
  ): Promise<SessionDetails> {
    const { id: sessionId, config, state } = session;
    if (state === 'Session Terminated') {
      throw new Problem(409, 'The session has terminated and cannot be changed; create a new one.');
    }
    const holdsPushedFiles = takesPushes(config) && (await change.pushEntries.hasFiles(sessionId));
    const current = { config, state, holdsPushedFiles, hasBeenOnAir: hasBeenOnAir(session) };
    const settled = normalizeSession(current, wanted, Math.floor(change.nowMs / 1000), service.config.system);
    return this.write(change, provider, service, session, settled);
  }

  /** `check` may refuse the deletion, by the count of the session's updates. */
  remove(provider: ProviderRow, path: SessionPath, check: (version: number) => void): Promise<SessionRef> {
    return this.store.change(async (change) => {
      const { service, session } = await lockAt(change, provider, path);
      check(session.version);
      await this.delete(change, [session]);
      return { serviceId: service.id, sessionId: session.id };
    });
  }

  async removeAll(change: UnitOfWork, { id: serviceId }: ServiceRow): Promise<void> {
    await this.delete(change, await change.sessions.ofService(serviceId, 'update'));
  }

  /** Receive-only services have a TMGI range of their own, so a change of that mode moves the sessions. */
  async renewTmgis(change: UnitOfWork, service: ServiceRow): Promise<void> {
    const sessions = await change.sessions.lockUnended(service.id);
    const active = sessions.find(({ state }) => state === 'Session Active');
    if (active) throw refuse('receiveOnly', `cannot change while session ${active.id} is active`, 409);
    const drawn = sessions.filter(({ ownsBearer, config }) => ownsBearer && !config.bearer.tmgi);
    await this.bearers.renewTmgis(change, service, drawn);
  }

  /** The sessions must be locked. */
  async delete(change: UnitOfWork, sessions: SessionRow[]): Promise<void> {
    if (sessions.length === 0) return;
    for (const session of sessions) await terminate(change, session);
    for (const { id, serviceId } of sessions)
      change.journal.push({ event: 'Session deleted', serviceId, sessionId: id, keys: {} });
    await change.sessions.delete(sessions.map(({ id }) => id));
    await closeReports(change, sessions);
    await this.bearers.release(change, sessions);
  }

  async describe(db: Repositories, service: ServiceRow, session: SessionRow): Promise<SessionDetails> {
    return (await describeSessions(db, this.environment, service, [session]))[0];
  }

  /** Call it after the commit of a write that began at `sinceMs`. It waits a moment for a start that is under way. */
  async settled(written: SessionDetails, sinceMs = Date.now()): Promise<SessionDetails> {
    const { id, version, state, config, service } = written;
    if (state === 'Session Active' && written.ingestAt?.ports.length) await onceListening(this.store, id, version);
    const isDue = state === 'Session Announced' && !config.paused && config.startSeconds * 1000 <= Date.now();
    if (!isDue) return written;
    await onceSourceTried(this.store, id, sinceMs);
    return this.store.read(async (db) => {
      const session = await db.sessions.find(id);
      return session ? this.describe(db, { ...service, providerId: session.providerId }, session) : written;
    });
  }

  private async write(
    change: UnitOfWork,
    provider: ProviderRow,
    service: ServiceRow,
    before: SessionRow | undefined,
    settled: NormalizedSession,
  ): Promise<SessionDetails> {
    const { config } = settled;
    const { startSeconds: start, stopSeconds: stop } = config;
    checkOnDemand(config, service.config);
    const { outputs, defaultOutputs } = this.environment.settings;
    const added = config.outputs?.filter((name) => !before?.config.outputs?.includes(name));
    checkOutputs(added ?? [], Object.keys(outputs), defaultOutputs, provider.entitlement);
    checkEndpoints(config, before?.config, provider.entitlement, this.environment);
    await checkTranscoding(change, config, before?.config);
    // Cutting a session short is allowed whatever the entitlement has become since.
    const ending = stop !== null && stop * 1000 <= change.nowMs;

    await change.lock('bearers', provider.id);
    const granted = before && { ...before, bearer: await change.bearers.get(before.bearerId) };
    const { bearer, ...onBearer } = await this.bearers.assign(change, service, before, config);
    const session = await change.sessions.save({
      state: 'Session Idle',
      stateSinceMs: change.nowMs,
      dueMs: null,
      missing: [],
      preempted: false,
      ...before,
      ...onBearer,
      ...(await demandStateAfter(change, before, config)),
      providerId: provider.id,
      serviceId: service.id,
      bearerId: bearer.id,
      config,
      awaitsSource: awaitsSource(config, before),
      startMs: start * 1000,
      stopMs: stop === null ? null : stop * 1000,
      version: (before?.version ?? 0) + 1,
    });
    if (!ending && (!granted || asksForMore(granted, { ...session, bearer }, change.nowMs))) {
      checkTimeWindow(provider.entitlement, Math.max(start, Math.floor(change.nowMs / 1000)), stop);
      change.confirm(() => checkCapacity(change, provider, bearer));
    }
    if (before && before.bearerId !== bearer.id) await this.bearers.release(change, [before]);
    const handler = handlerOf(session);
    const sameType = before?.config.type === config.type;
    if (before && !sameType) await handlerOf(before).leave(change, before);
    await handler.store(change, this.environment, session, sameType ? before : undefined, settled);
    if (!ending) change.confirm(() => checkClashes(change, bearer, this.environment.settings));
    session.missing = await handler.missing(change, session);
    change.journal.push({
      event: before ? 'Session updated' : 'Session created',
      serviceId: service.id,
      sessionId: session.id,
      keys: { provider: provider.name, type: config.type },
    });
    await advanceSession(change, session, before?.startMs !== session.startMs);
    change.wake('clock');
    change.wake('announce');
    change.air(session.id);
    return this.describe(change, service, session);
  }
}
