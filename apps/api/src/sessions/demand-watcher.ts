// Switches the broadcast of sessions on demand on and off, by the audience that consumption reports show.
import {
  followSoon,
  isOffAir,
  leaveToUnicast,
  readAudience,
  ServiceRow,
  SessionRow,
  Store,
  Workers,
  type Change,
} from '@bmsc/platform';
import { deliveryFor, type DeliveryMode } from '@bmsc/provisioning';
import { Injectable } from '@nestjs/common';
import { LessThanOrEqual, type EntityManager } from 'typeorm';
import { deliveryOf } from './on-demand';

const PACE = {
  everyMs: 1000,
  whileAny: "SELECT FROM sessions WHERE state = 'Session Active' AND switched_ms IS NOT NULL",
};
/** The bearer outlasts the announcement of its end by this much, so receivers make before they break (TMB2 8.18.6.2). */
const OVERLAP_MS = 2000;

async function dueChange(
  db: EntityManager,
  session: SessionRow,
  nowMs: number,
): Promise<{ deliveryMode: DeliveryMode; audience: number } | undefined> {
  const rule = session.config.onDemand;
  if (!rule || session.state !== 'Session Active' || nowMs < (session.switchedMs ?? 0) + rule.holdSeconds * 1000)
    return undefined;
  const service = await db.findOneBy(ServiceRow, { id: session.serviceId });
  if (!service) return undefined;
  const { estimated } = await readAudience(db, service, nowMs);
  const audience = estimated.broadcast + estimated.unicast;
  const deliveryMode = deliveryFor(rule, deliveryOf(session), audience);
  return deliveryMode === deliveryOf(session) ? undefined : { deliveryMode, audience };
}

/** Judges again under the session's lock, so of several api processes only one makes the change. */
async function switchDelivery(change: Change, id: number): Promise<void> {
  const { db, nowMs } = change;
  const session = await change.lockSession(id);
  const due = session && (await dueChange(db, session, nowMs));
  if (!session || !due) return;
  if (isOffAir(session, nowMs)) await leaveToUnicast(change, id);
  const offAirMs = due.deliveryMode === 'unicast' ? nowMs + OVERLAP_MS : null;
  await db.update(SessionRow, id, { offAirMs, switchedMs: nowMs });
  await followSoon(change, id);
  change.notify(session, 'delivery-mode-change', due);
  change.air(id);
  change.wake('announce');
}

@Injectable()
export class DemandWatcher {
  constructor(
    private readonly store: Store,
    workers: Workers,
  ) {
    workers.loop({ name: 'demand', ...PACE }, () => this.pass());
  }

  private async pass(): Promise<void> {
    const { store } = this;
    const where = { state: 'Session Active' as const, switchedMs: LessThanOrEqual(Date.now()) };
    for (const session of await store.db.findBy(SessionRow, where)) {
      if (await dueChange(store.db, session, Date.now()))
        await store.change((change) => switchDelivery(change, session.id));
    }
  }
}
