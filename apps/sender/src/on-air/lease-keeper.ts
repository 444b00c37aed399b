// Keeps a broadcast running for each lease that this sender holds.
import { randomUUID } from 'node:crypto';
import { monotonicMs } from '@bmsc/bearer';
import { Environment, Spool, Store, WakeUps, Workers, type WorkLoop } from '@bmsc/platform';
import { Relays } from '@bmsc/relay';
import { Transmitter } from '@bmsc/transmitter';
import { Injectable } from '@nestjs/common';
import { Probe } from '../telemetry/probe';
import { Telemetry } from '../telemetry/telemetry';
import type { Broadcast, BroadcastContext } from './broadcast';
import { LEASE_SECONDS, LEASES_AT_STAKE } from './leased';
import { Leases } from './leases';
import { Roster, type Checkpoints } from './roster';
import type { OpenBroadcast } from './session-types';
import { Turns } from './turns';

const PACE = { everyMs: 1000, whileAny: LEASES_AT_STAKE, atRestMs: 4000 };
/** A lease is renewed once it is a second old. We fall silent this long before it lapses. */
const MARGIN_MS = 500;
const SAFE_TO_SEND_MS = (LEASE_SECONDS - 1) * 1000 - MARGIN_MS;
const LOCKED_RETRY_MS = 100;
/** Well below the database pool's size. */
const TURNS_AT_ONCE = 6;

type Threads = Pick<BroadcastContext, 'transmitter' | 'relays'>;

async function stopThreads({ relays, transmitter }: Threads): Promise<void> {
  await relays.stop();
  await transmitter.stop();
}

@Injectable()
export class LeaseKeeper {
  private readonly owner = randomUUID();
  private readonly broadcasts = new Map<number, Broadcast>();
  private readonly kinds = new WeakMap<Broadcast, OpenBroadcast>();
  private readonly probes = new WeakMap<Broadcast, Probe>();
  private readonly closing = new Set<Promise<void>>();
  private readonly closingFlows = new Map<string, Promise<void>>();
  private readonly turns = new Turns(TURNS_AT_ONCE);
  private readonly loop: WorkLoop;
  private readonly leases: Leases;
  private readonly roster: Roster;
  private threads: Threads;

  constructor(
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly wakeUps: WakeUps,
    private readonly environment: Environment,
    private readonly telemetry: Telemetry,
    workers: Workers,
  ) {
    this.loop = store.lookout.loop(environment.log.child({ loop: 'leases' }), PACE, () => this.pass());
    this.roster = new Roster(store, this.owner);
    this.leases = new Leases(store, this.roster);
    this.threads = this.startThreads();
    workers.add(this);
  }

  async start(): Promise<void> {
    await this.telemetry.start({ owner: this.owner, tap: (bearer, tap) => this.threads.transmitter.tap(bearer, tap) });
    await this.roster.join();
    await this.wakeUps.onAir((sessionIds) => {
      for (const id of sessionIds) {
        const broadcast = this.broadcasts.get(id);
        if (broadcast) broadcast.wake();
        else this.loop.wake();
      }
    });
    this.loop.wake();
  }

  /** The sessions go on, here after a restart or on another sender, so no close-session flag is sent. */
  async stop(): Promise<void> {
    await this.loop.stop();
    const checkpoints = this.checkpoints();
    for (const id of this.broadcasts.keys()) this.close(id, 'silent');
    await Promise.all(this.closing);
    await this.telemetry.stop();
    await stopThreads(this.threads);
    await this.roster.leave(checkpoints);
    await this.leases.giveUp();
  }

  /** The relays use the transmitter's pacer, so a crash of either renews both. */
  private startThreads(): Threads {
    const { interface: via, ttl, dscp, mtu, sendPath } = this.environment.settings;
    const onCrash = (err: Error): void => {
      if (this.threads.transmitter !== transmitter) return;
      this.environment.log.error({ err }, 'The packet threads failed; they are started again');
      for (const id of this.broadcasts.keys()) this.close(id, 'silent');
      void stopThreads(this.threads);
      this.threads = this.startThreads();
    };
    const transmitter = new Transmitter({ interface: via, ttl, dscp, mtu, sendPath }, onCrash);
    return { transmitter, relays: new Relays(transmitter, this.environment.tls, onCrash) };
  }

  private async pass(): Promise<number> {
    const askedMs = monotonicMs();
    await this.roster.beat(() => this.checkpoints());
    const active = await this.leases.hold(Date.now());
    const isOurs = new Map(active.map(({ id, ours }) => [id, ours]));
    for (const id of this.broadcasts.keys()) if (!isOurs.get(id)) this.close(id, isOurs.has(id) ? 'silent' : 'end');
    let dueMs = active.some(({ missed }) => missed) ? Date.now() + LOCKED_RETRY_MS : Infinity;
    for (const { ours, leftMs } of active)
      if (!ours && leftMs && leftMs > 0) dueMs = Math.min(dueMs, Date.now() + leftMs);
    for (const { id, stopMs, leftMs, kind } of active.filter(({ ours }) => ours)) {
      const running = this.broadcasts.get(id);
      // The session has taken another type.
      if (running && this.kinds.get(running) !== kind) this.close(id, 'end');
      const untilMs = askedMs + Math.min(SAFE_TO_SEND_MS, (leftMs ?? 0) - MARGIN_MS);
      (this.broadcasts.get(id) ?? this.open(kind, id)).sendUntil(untilMs);
      dueMs = Math.min(dueMs, stopMs ?? Infinity);
    }
    return dueMs;
  }

  private checkpoints(): Checkpoints {
    return Object.fromEntries([...this.broadcasts].map(([id, { checkpoint }]) => [id, checkpoint]));
  }

  private open(kind: OpenBroadcast, sessionId: number): Broadcast {
    const { store, spool, environment, threads, closingFlows } = this;
    const context: BroadcastContext = {
      store,
      turns: this.turns,
      roster: this.roster,
      spool,
      environment,
      ...threads,
      probe: new Probe(sessionId),
      log: environment.log.child({ sessionId }),
      flowIsFree: async (key) => closingFlows.get(key),
      closingFlow: (key, closed) =>
        void closingFlows.set(
          key,
          closed.finally(() => closingFlows.delete(key)),
        ),
    };
    const broadcast = kind(context, sessionId, this.loop.wake);
    this.broadcasts.set(sessionId, broadcast);
    this.kinds.set(broadcast, kind);
    this.probes.set(broadcast, context.probe);
    this.telemetry.sampler.add(context.probe);
    broadcast.wake();
    return broadcast;
  }

  private close(sessionId: number, mode: 'end' | 'silent'): void {
    const broadcast = this.broadcasts.get(sessionId);
    if (!broadcast) return;
    this.broadcasts.delete(sessionId);
    const tracked = broadcast
      .close(mode)
      .finally(() => this.telemetry.sampler.remove(this.probes.get(broadcast)!))
      .catch((err: unknown) => this.environment.log.warn({ err, sessionId }, 'A broadcast did not close cleanly'))
      .finally(() => this.closing.delete(tracked));
    this.closing.add(tracked);
  }
}
