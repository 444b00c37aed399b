// A content provider that outlasts restarts of the BM-SC: it repeats each request until it is answered.
import { setTimeout as sleep } from 'node:timers/promises';
import { nowSeconds } from '@bmsc/testing';
import { type Session, type SessionUpdate, type XmbClient, XmbError } from '@bmsc/xmb-client';
import type { Origin } from '../support/origin';

const PATIENCE_MS = 60_000;
const RETRY_MS = 500;

export interface Service {
  id: number;
  /** As receivers know it. */
  serviceId: string;
}

/** A refusal ends the run, unless it asks for another try. */
async function insist<Result>(request: () => Promise<Result>): Promise<Result> {
  for (const endMs = Date.now() + PATIENCE_MS; ; await sleep(RETRY_MS)) {
    try {
      return await request();
    } catch (error) {
      if ((error instanceof XmbError && error.status !== 503) || Date.now() > endMs) throw error;
    }
  }
}

/** The first try may have worked, and only its answer been lost. */
function unlessGone(error: unknown): void {
  if (!(error instanceof XmbError && error.status === 404)) throw error;
}

export class Provider {
  private readonly hook: string;

  constructor(
    private readonly xmb: XmbClient,
    origin: Origin,
  ) {
    this.hook = origin.serve('/notifications', (_, response) => response.end());
  }

  /** Before the kills only: a second try could make a second service. */
  async createService(name: string): Promise<Service> {
    const service = await this.xmb.createService({ 'service-names': [name], 'push-notification-url': this.hook });
    return { id: service.id, serviceId: service['service-id'] };
  }

  /** The service's only session. It starts at once, and has no end. */
  createSession({ id }: Service, properties: SessionUpdate): Promise<Session> {
    return insist(async () => {
      const [made] = await this.xmb.sessions(id);
      return made ?? this.xmb.createSession(id, { 'session-start': nowSeconds(), 'session-stop': null, ...properties });
    });
  }

  update({ id }: Service, session: Session, properties: SessionUpdate): Promise<Session> {
    return insist(() => this.xmb.updateSession(id, session.id, properties));
  }

  deleteSession({ id }: Service, session: Session): Promise<void> {
    return insist(() => this.xmb.deleteSession(id, session.id).catch(unlessGone));
  }

  push(session: Session, name: string, content: Buffer | string): Promise<void> {
    return insist(() => this.xmb.push(session, name, content));
  }

  deleteFile(session: Session, name: string): Promise<unknown> {
    return insist(() => this.xmb.call('DELETE', `${session['files-session']?.['push-url']}${name}`).catch(unlessGone));
  }
}
