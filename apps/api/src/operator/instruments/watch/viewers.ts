// Those who watch live channels. The viewers of a session share a receiver, which stops with the last of them.
import { randomUUID } from 'node:crypto';
import { sessionOutputs } from '@bmsc/descriptions';
import { Workers } from '@bmsc/jobs';
import { invalid, Problem } from '@bmsc/model';
import { Environment, WorkLoop } from '@bmsc/runtime';
import { Spool } from '@bmsc/spool';
import { hasType, Store, type SessionRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { notFound } from '../../../http/ids';
import type { Receiver } from './receiver';

const MOST_VIEWERS = 8;
/** A viewer that has asked for nothing for so long has gone. */
const IDLE_MS = 15_000;
const UPDATE_EVERY_MS = 500;

export interface Viewer {
  id: string;
  session: number;
  receiver: Promise<Receiver>;
  seenMs: number;
}

@Injectable()
export class Viewers {
  private readonly viewers = new Map<string, Viewer>();
  private loop?: WorkLoop;

  constructor(
    readonly store: Store,
    readonly spool: Spool,
    readonly environment: Environment,
    workers: Workers,
  ) {
    workers.add(this);
  }

  async add(sessionId: number): Promise<Viewer> {
    const { serviceId } = await this.watchable(sessionId);
    if (this.viewers.size >= MOST_VIEWERS) throw new Problem(429, `${MOST_VIEWERS} viewers are watching already.`);
    // The client is loaded for the first viewer, so that a BM-SC starts without it.
    const receiver =
      this.viewerOf(sessionId)?.receiver ??
      import('./receiver.js').then(({ Receiver }) => Receiver.start(this, serviceId));
    const viewer = { id: randomUUID(), session: sessionId, receiver, seenMs: performance.now() };
    this.viewers.set(viewer.id, viewer);
    try {
      await (await receiver).update();
    } catch (error) {
      await this.remove(viewer);
      throw error;
    }
    this.loop ??= new WorkLoop(this.environment.log.child({ loop: 'viewers' }), UPDATE_EVERY_MS, () => this.pass());
    this.loop.wake();
    return this.find(viewer.id);
  }

  /** Counts as a sign of life. */
  find(id: string): Viewer {
    const viewer = this.viewers.get(id);
    if (!viewer) throw notFound('viewer', id);
    return Object.assign(viewer, { seenMs: performance.now() });
  }

  async remove({ id, session, receiver }: Viewer): Promise<void> {
    if (!this.viewers.delete(id) || this.viewerOf(session)) return;
    await (await receiver.catch(() => undefined))?.close();
  }

  async stop(): Promise<void> {
    await this.loop?.stop();
    await Promise.all([...this.viewers.values()].map((viewer) => this.remove(viewer)));
  }

  private viewerOf(sessionId: number): Viewer | undefined {
    return [...this.viewers.values()].find(({ session }) => session === sessionId);
  }

  private async watchable(id: number): Promise<SessionRow> {
    const session = await this.store.sessions.find(id);
    if (!session) throw invalid('session', `there is no session ${id}`, 404);
    const refuse = (reason: string): Problem => invalid('session', reason, 409);
    const outputs = sessionOutputs(session.config, this.environment.settings);
    if (!hasType(session, 'Application')) throw refuse('must be an Application session, with DASH or HLS');
    if (session.state !== 'Session Active') throw refuse(`is not on air: its state is "${session.state}"`);
    if (!outputs.some(({ type }) => type === 'multicast'))
      throw refuse('has no multicast output, so a receiver cannot join it');
    return session;
  }

  private async pass(): Promise<void> {
    for (const viewer of this.viewers.values())
      if (performance.now() - viewer.seenMs > IDLE_MS) await this.remove(viewer);
    const receivers = new Set([...this.viewers.values()].map(({ receiver }) => receiver));
    await Promise.all([...receivers].map(async (receiver) => (await receiver).update()));
    if (this.viewers.size > 0) return;
    void this.loop?.stop();
    this.loop = undefined;
  }
}
