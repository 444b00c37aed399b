// Keeps the announcement in step with the services. Triggers note each change in a table, which this works off.
import { setTimeout as sleep } from 'node:timers/promises';
import { Workers } from '@bmsc/jobs';
import { Environment } from '@bmsc/runtime';
import { Spool } from '@bmsc/spool';
import {
  MBS_SACH_ID,
  SACH_ID,
  Store,
  WHILE_ANNOUNCEMENTS_DUE,
  type UnitOfWork,
  type OutdatedService,
  type WithdrawnFragment,
} from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { MabrPublisher } from './mabr-publisher';
import { Publisher } from './publisher';
import { refresh } from './refresh';
import { sachFormOf } from './sach-form';

const PACE = { everyMs: 1000, whileAny: WHILE_ANNOUNCEMENTS_DUE };
const SERVICES_A_PASS = 5000;
/** A batch is read in one turn of the event loop. */
const ROWS_A_BATCH = 200;
/** After this long, or as long as publishing took, what has been done is published and the rest waits. */
const WORK_MS = 400;
/** A pass is followed by a rest as long as itself, within these bounds, so that a stream of changes is gathered. */
const REST_MS = { min: 50, max: 250 };
const CATCH_UP = { everyMs: 25, forMs: 5000 };

function* batches(work: OutdatedService[]): Generator<number[]> {
  const ids: number[] = [];
  let rows = 0;
  for (const { id, sessions } of work) {
    ids.push(id);
    rows += 1 + sessions;
    if (rows < ROWS_A_BATCH) continue;
    yield ids.splice(0);
    rows = 0;
  }
  if (ids.length > 0) yield ids;
}

@Injectable()
export class Announcer {
  private readonly publishers: (Publisher | MabrPublisher)[];
  private started = false;
  private restUntilMs = 0;
  private publishMs = 0;

  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    spool: Spool,
    workers: Workers,
  ) {
    this.publishers = [MBS_SACH_ID, SACH_ID].map((id) => new Publisher(spool, environment, id));
    this.publishers.push(new MabrPublisher(spool, environment.settings));
    workers.loop({ name: 'announce', wokenBy: 'announce', ...PACE }, () => this.pass());
  }

  /** Waits, for a few seconds at most, until the service's stored announcement shows every change so far. */
  async caughtUp(serviceId: number): Promise<void> {
    for (const endMs = performance.now() + CATCH_UP.forMs; performance.now() < endMs; await sleep(CATCH_UP.everyMs)) {
      if (!(await this.store.announcements.hasChanges(serviceId))) return;
    }
  }

  private async pass(): Promise<number | null> {
    const startMs = performance.now();
    if (startMs < this.restUntilMs) return Date.now() + Math.ceil(this.restUntilMs - startMs);
    const dueMs = await this.store.announcements.nextDueMs();
    if (this.started && (dueMs === null || dueMs > Date.now())) return dueMs;
    await this.store.change((change) => this.announce(change));
    this.started = true;
    const restMs = Math.min(Math.max(performance.now() - startMs, REST_MS.min), REST_MS.max);
    this.restUntilMs = performance.now() + restMs;
    return Date.now() + Math.ceil(restMs);
  }

  /** One transaction, so that a provider who is told of a change finds it in the bundle. */
  private async announce(change: UnitOfWork): Promise<void> {
    const { announcements } = change;
    const { environment } = this;
    await change.lock('announcement');
    let form = await sachFormOf(change, environment.settings);
    const withdrawn: WithdrawnFragment[] = [];
    let changed = !this.started;
    if (!this.started) {
      // The settings may be others than before.
      await announcements.makeAllDue();
      await refresh(change, environment, [SACH_ID], form);
    }
    const workOff = async (most: number, forMs: number): Promise<void> => {
      const work = await announcements.outdated(change.nowMs, most);
      const endMs = performance.now() + forMs;
      for (const ids of batches(work)) {
        await announcements.forgetChanges(ids);
        const refreshed = await refresh(change, environment, ids, form);
        withdrawn.push(...refreshed.withdrawn);
        // The channel's own id stands for a bundle that was found damaged in the spool.
        if (refreshed.onSach > 0 || ids.includes(SACH_ID)) changed = true;
        if (performance.now() > endMs) break;
      }
    };
    await workOff(SERVICES_A_PASS, Math.max(WORK_MS, this.publishMs));
    if (!changed) return;
    for (let next; (next = await sachFormOf(change, environment.settings)) !== form;) {
      form = next;
      await announcements.makeAllDue();
      // All at once, since one service in the old form would make a false claim, or crash a receiver.
      await workOff(Number.MAX_SAFE_INTEGER, Infinity);
    }
    const startMs = performance.now();
    for (const publisher of this.publishers)
      await publisher.publish(change, { isCompressed: form === 'gzip', withdrawn });
    this.publishMs = performance.now() - startMs;
  }
}
