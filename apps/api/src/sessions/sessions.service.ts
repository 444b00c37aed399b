// The session management procedures of TS 26.348 5.4.
import {
  BearerRow,
  Environment,
  FileRow,
  FOR_UPDATE,
  SessionRow,
  Store,
  type Change,
  type ProviderRow,
  type ServiceRow,
} from '@bmsc/platform';
import {
  checkFeatures,
  checkOnDemand,
  checkOutputs,
  checkTimeWindow,
  edits,
  invalid,
  isSentBack,
  Problem,
  takesPushes,
  updateSession,
  type JsonObject,
  type SessionUpdate,
  type SessionView,
} from '@bmsc/provisioning';
import { Injectable } from '@nestjs/common';
import { Not, type EntityManager, type FindOneOptions } from 'typeorm';
import { BearerAllocator } from '../bearers/bearer-allocator';
import { asksForMore, checkCapacity } from '../bearers/capacity';
import { checkClashes } from '../bearers/clashes';
import { checkEndpoints } from '../bearers/endpoints';
import { checkIfMatch, notFound, toId, type Versioned } from '../http/xmb';
import { findService } from '../services/find-service';
import { demandStateAfter } from './on-demand';
import { onceListening } from './packets/listening';
import { handlerOf } from './session-types';
import { presentSessions } from './session-view';
import { checkTranscoding } from './transcoding';
import { advanceSession, terminate } from './transitions';

export interface SessionPath {
  service: string;
  session: string;
}

/** Keeps the service from being changed or deleted under a session's update. */
const FOR_SHARE = { mode: 'pessimistic_read' } as const;

async function findSession(
  db: EntityManager,
  service: ServiceRow,
  id: string,
  lock?: FindOneOptions['lock'],
): Promise<SessionRow> {
  const session = await db.findOne(SessionRow, { where: { id: toId(id), serviceId: service.id }, lock });
  if (!session) throw notFound('session', id);
  return session;
}

@Injectable()
export class SessionsService {
  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    private readonly bearers: BearerAllocator,
  ) {}

  list(provider: ProviderRow, serviceName: string): Promise<SessionView[]> {
    return this.store.snapshot(async (db) => {
      const service = await findService(db, provider, serviceName);
      const sessions = await db.find(SessionRow, { where: { serviceId: service.id }, order: { id: 'ASC' } });
      return presentSessions(db, this.environment, service, sessions);
    });
  }

  get(provider: ProviderRow, path: SessionPath): Promise<Versioned<SessionView>> {
    return this.store.snapshot(async (db) => {
      const service = await findService(db, provider, path.service);
      return this.present(db, service, await findSession(db, service, path.session));
    });
  }

  async create(provider: ProviderRow, serviceName: string, body: unknown): Promise<Versioned<SessionView>> {
    return onceListening(
      this.store,
      await this.store.change((change) => this.createIn(change, provider, serviceName, body)),
    );
  }

  async createIn(
    change: Change,
    provider: ProviderRow,
    serviceName: string,
    body: unknown,
  ): Promise<Versioned<SessionView>> {
    const service = await findService(change.db, provider, serviceName, FOR_SHARE);
    const update = updateSession(undefined, body, Math.floor(change.nowMs / 1000), service.properties['x-bmsc'].system);
    return this.write(change, provider, service, undefined, update);
  }

  async update(
    provider: ProviderRow,
    path: SessionPath,
    body: unknown,
    ifMatch?: string,
  ): Promise<Versioned<SessionView>> {
    return onceListening(
      this.store,
      await this.store.change((change) => this.updateIn(change, provider, path, body, ifMatch)),
    );
  }

  async updateIn(
    change: Change,
    provider: ProviderRow,
    path: SessionPath,
    body: unknown,
    ifMatch?: string,
  ): Promise<Versioned<SessionView>> {
    const service = await findService(change.db, provider, path.service, FOR_SHARE);
    const session = await findSession(change.db, service, path.session, FOR_UPDATE);
    checkIfMatch(ifMatch, session.version);
    const { id: sessionId, properties, state } = session;
    const holdsPushedFiles =
      takesPushes(properties) && (await change.db.existsBy(FileRow, { sessionId, kind: 'pushed' }));
    const patch = await this.patchOf(change.db, service, session, body);
    const update = updateSession(
      { properties, state, holdsPushedFiles },
      patch,
      Math.floor(change.nowMs / 1000),
      service.properties['x-bmsc'].system,
    );
    if (state === 'Session Terminated') {
      throw new Problem(409, 'The session has terminated and cannot be changed; create a new one.');
    }
    return this.write(change, provider, service, session, update);
  }

  remove(provider: ProviderRow, path: SessionPath, ifMatch?: string): Promise<void> {
    return this.store.change(async (change) => {
      const service = await findService(change.db, provider, path.service, FOR_SHARE);
      const session = await findSession(change.db, service, path.session, FOR_UPDATE);
      checkIfMatch(ifMatch, session.version);
      await this.delete(change, [session]);
    });
  }

  async removeAll(change: Change, { id: serviceId }: ServiceRow): Promise<void> {
    await this.delete(
      change,
      await change.db.find(SessionRow, { where: { serviceId }, order: { id: 'ASC' }, lock: FOR_UPDATE }),
    );
  }

  /** Receive-only services have a TMGI range of their own, so a change of that mode moves the sessions. */
  async renewTmgis(change: Change, service: ServiceRow): Promise<void> {
    const where = { serviceId: service.id, state: Not('Session Terminated' as const) };
    for (const session of await change.db.find(SessionRow, { where, lock: FOR_UPDATE })) {
      if (session.state === 'Session Active') {
        throw invalid('receive-only-mode', `cannot change while session ${session.id} is active`, 409);
      }
      if (session.ownsBearer && !session.properties['x-bmsc'].bearer.tmgi) {
        await this.bearers.renewTmgi(change, service, session.bearerId);
      }
    }
  }

  private async write(
    change: Change,
    provider: ProviderRow,
    service: ServiceRow,
    before: SessionRow | undefined,
    update: SessionUpdate,
  ): Promise<Versioned<SessionView>> {
    const { properties } = update;
    const { 'session-start': start, 'session-stop': stop } = properties;
    checkFeatures(update, service.features);
    checkOnDemand(properties, service.properties);
    const { outputs, defaultOutputs } = this.environment.settings;
    const added = properties['x-bmsc'].outputs?.filter((name) => !before?.properties['x-bmsc'].outputs?.includes(name));
    checkOutputs(added ?? [], Object.keys(outputs), defaultOutputs, provider.entitlement);
    checkEndpoints(properties, before?.properties, provider.entitlement, this.environment);
    await checkTranscoding(change.db, properties, before?.properties);
    // Cutting a session short is allowed whatever the entitlement has become since.
    const ending = stop !== null && stop * 1000 <= change.nowMs;
    await change.lock('allocation');
    const granted = before && {
      ...before,
      bearer: await change.db.findOneByOrFail(BearerRow, { id: before.bearerId }),
    };
    const { bearer, ...onBearer } = await this.bearers.assign(change, service, before, properties);
    const session = await change.db.save(SessionRow, {
      state: 'Session Idle',
      stateSinceMs: change.nowMs,
      dueMs: null,
      missing: [],
      ...before,
      ...onBearer,
      ...(await demandStateAfter(change, before, properties)),
      providerId: provider.id,
      serviceId: service.id,
      bearerId: bearer.id,
      properties,
      startMs: start * 1000,
      stopMs: stop === null ? null : stop * 1000,
      version: (before?.version ?? 0) + 1,
    } satisfies Omit<SessionRow, 'id'>);
    if (!ending && (!granted || asksForMore(granted, { ...session, bearer }, change.nowMs))) {
      checkTimeWindow(provider.entitlement, Math.max(start, Math.floor(change.nowMs / 1000)), stop);
      await checkCapacity(change, provider, bearer);
    }
    if (before && before.bearerId !== bearer.id) await this.bearers.release(change, [before.bearerId]);
    const handler = handlerOf(session);
    const sameType = before?.properties['session-type'] === properties['session-type'];
    if (before && !sameType) await handlerOf(before).leave(change, before);
    await handler.store(change, this.environment, session, sameType ? before : undefined, update);
    if (!ending) await checkClashes(change, bearer, this.environment.settings);
    session.missing = await handler.missing(change, session);
    change.journal.push({
      event: before ? 'Session updated' : 'Session created',
      serviceId: service.id,
      sessionId: session.id,
      keys: { provider: provider.name, type: properties['session-type'] },
    });
    await advanceSession(change, session, before?.startMs !== session.startMs);
    change.wake('clock');
    change.wake('announce');
    change.air(session.id);
    return this.present(change.db, service, session);
  }

  /** The sessions must be locked. */
  async delete(change: Change, sessions: SessionRow[]): Promise<void> {
    if (sessions.length === 0) return;
    sessions.forEach((session) => terminate(change, session));
    for (const { id, serviceId } of sessions)
      change.journal.push({ event: 'Session deleted', serviceId, sessionId: id, keys: {} });
    await change.db.query('DELETE FROM sessions WHERE id = ANY($1)', [sessions.map(({ id }) => id)]);
    await this.bearers.release(
      change,
      sessions.map(({ bearerId }) => bearerId),
    );
  }

  private async patchOf(db: EntityManager, service: ServiceRow, session: SessionRow, body: unknown): Promise<unknown> {
    if (!isSentBack(body)) return body;
    const { view } = await this.present(db, service, session);
    return edits(JSON.parse(JSON.stringify(view)) as JsonObject, body);
  }

  private async present(db: EntityManager, service: ServiceRow, session: SessionRow): Promise<Versioned<SessionView>> {
    const [view] = await presentSessions(db, this.environment, service, [session]);
    return { view, version: session.version };
  }
}
