// Switches the broadcast of sessions on demand on and off, by the audience that consumption reports show.
import { followSoon, isOffAir, readAudience } from '@bmsc/descriptions';
import { Workers } from '@bmsc/jobs';
import { deliveryFor, type DeliveryMode } from '@bmsc/model';
import { Store, WHILE_ON_DEMAND, type UnitOfWork, type Repositories, type SessionRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { deliveryOf } from './on-demand';

const PACE = { everyMs: 1000, whileAny: WHILE_ON_DEMAND };
/** The bearer outlasts the announcement of its end by this much, so receivers make before they break (TMB2 8.18.6.2). */
const OVERLAP_MS = 2000;

async function dueChange(
  db: Repositories,
  session: SessionRow,
  nowMs: number,
): Promise<{ deliveryMode: DeliveryMode; audience: number } | undefined> {
  const rule = session.config.onDemand;
  if (!rule || session.state !== 'Session Active' || nowMs < (session.switchedMs ?? 0) + rule.holdSeconds * 1000)
    return undefined;
  const service = await db.services.find(session.serviceId);
  if (!service) return undefined;
  const { estimated } = await readAudience(db, service, nowMs);
  const audience = estimated.broadcast + estimated.unicast;
  const deliveryMode = deliveryFor(rule, deliveryOf(session), audience);
  return deliveryMode === deliveryOf(session) ? undefined : { deliveryMode, audience };
}

/** Judges again under the session's lock, so only one api process makes the change. A busy session waits a pass. */
async function switchDelivery(change: UnitOfWork, id: number): Promise<void> {
  const { nowMs } = change;
  const session = (await change.sessions.lockFree([id])).at(0);
  const due = session && (await dueChange(change, session, nowMs));
  if (!session || !due) return;
  if (isOffAir(session, nowMs)) await change.objects.applyToAll(session, { type: 'left-to-unicast' });
  const offAirMs = due.deliveryMode === 'unicast' ? nowMs + OVERLAP_MS : null;
  await change.sessions.setDemandState(id, { offAirMs, switchedMs: nowMs });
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
    for (const session of await store.sessions.activeOnDemand(Date.now())) {
      if (await dueChange(store, session, Date.now()))
        await store.change((change) => switchDelivery(change, session.id));
    }
  }
}
