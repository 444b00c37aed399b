// Keeps a broadcast running for each lease that this sender holds.
import { randomUUID } from 'node:crypto';
import { monotonicMs } from '@bmsc/bearer';
import { Transmitter } from '@bmsc/download';
import { WakeUps, Workers } from '@bmsc/jobs';
import { Relays } from '@bmsc/packets';
import { Environment, type WorkLoop } from '@bmsc/runtime';
import { Spool } from '@bmsc/spool';
import { LEASE_SECONDS, LEASES_AT_STAKE, Store, type Checkpoints, type WantedOnAir } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { AnnouncementWatch } from '../sach/announcement-watch';
import { FragmentWatch } from '../sach/fragment-watch';
import { Probe } from '../telemetry/probe';
import { Telemetry } from '../telemetry/telemetry';
import type { Broadcast, BroadcastContext } from './broadcast';
import { Leases } from './leases';
import { SenderRegistry } from './sender-registry';
import { SessionAccess } from './session-access';
import { BROADCAST_OF_KIND } from './session-types';

const PACE = { everyMs: 1000, whileAny: LEASES_AT_STAKE, atRestMs: 4000 };
/** A lease is renewed once it is a second old. We fall silent this long before it lapses. */
const MARGIN_MS = 500;
const SAFE_TO_SEND_MS = (LEASE_SECONDS - 1) * 1000 - MARGIN_MS;
const LOCKED_RETRY_MS = 100;
const RENEW_REPAIR_WINDOWS_MS = 4000;

type Threads = Pick<BroadcastContext, 'transmitter' | 'relays'>;

async function stopThreads({ relays, transmitter }: Threads): Promise<void> {
  await relays.stop();
  await transmitter.stop();
}

@Injectable()
export class LeaseKeeper {
  private readonly owner = randomUUID();
  private readonly broadcasts = new Map<number, Broadcast>();
  /** What the last pass found for each. */
  private readonly found = new WeakMap<Broadcast, WantedOnAir>();
  private readonly probes = new WeakMap<Broadcast, Probe>();
  private readonly closing = new Set<Promise<void>>();
  private readonly closingFlows = new Map<string, Promise<void>>();
  private readonly loop: WorkLoop;
  private readonly leases: Leases;
  private readonly registry: SenderRegistry;
  private readonly access: SessionAccess;
  private readonly announcements: AnnouncementWatch;
  private readonly fragments: FragmentWatch;
  private threads: Threads;
  private windowsRenewedMs = 0;

  constructor(
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly wakeUps: WakeUps,
    private readonly environment: Environment,
    private readonly telemetry: Telemetry,
    workers: Workers,
  ) {
    this.loop = store.idlePoller.loop(environment.log.child({ loop: 'leases' }), PACE, () => this.pass());
    this.registry = new SenderRegistry(store, this.owner);
    this.access = new SessionAccess(store);
    this.announcements = new AnnouncementWatch(store, environment.log.child({ loop: 'announcement lead' }));
    this.fragments = new FragmentWatch(store, environment.log.child({ loop: 'in-band fragments' }));
    this.leases = new Leases(store, this.registry);
    this.threads = this.startThreads();
    workers.add(this);
  }

  async start(): Promise<void> {
    await this.telemetry.start({ owner: this.owner, tap: (bearer, tap) => this.threads.transmitter.tap(bearer, tap) });
    await this.registry.join();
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
    await Promise.all([this.announcements.stop(), this.fragments.stop()]);
    await this.telemetry.stop();
    await stopThreads(this.threads);
    await this.registry.leave(checkpoints);
    await this.store.leases.giveUp(this.owner);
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
    await this.registry.heartbeat(() => this.checkpoints());
    const active = await this.leases.hold(Date.now());
    const isOurs = new Map(active.map(({ id, ours }) => [id, ours]));
    for (const id of this.broadcasts.keys()) if (!isOurs.get(id)) this.close(id, isOurs.has(id) ? 'silent' : 'end');
    let dueMs = active.some(({ missed }) => missed) ? Date.now() + LOCKED_RETRY_MS : Infinity;
    for (const { ours, leftMs } of active)
      if (!ours && leftMs && leftMs > 0) dueMs = Math.min(dueMs, Date.now() + leftMs);
    for (const wanted of active.filter(({ ours }) => ours)) {
      this.broadcastFor(wanted).sendUntil(askedMs + Math.min(SAFE_TO_SEND_MS, (wanted.leftMs ?? 0) - MARGIN_MS));
      dueMs = Math.min(dueMs, wanted.stopMs ?? Infinity);
    }
    await this.renewRepairWindows();
    return dueMs;
  }

  /** One that is behind is woken, so a lost wake-up call costs a second and no broadcast has to poll. */
  private broadcastFor(wanted: WantedOnAir): Broadcast {
    const { id, kind, stamp, revision } = wanted;
    const running = this.broadcasts.get(id);
    const before = running && this.found.get(running);
    // The session has taken another type.
    if (before && before.kind !== kind) this.close(id, 'end');
    const broadcast = this.broadcasts.get(id) ?? this.open(kind, id);
    if (broadcast !== running || stamp !== before?.stamp || revision > (broadcast.revision ?? Infinity))
      broadcast.wake();
    this.found.set(broadcast, wanted);
    return broadcast;
  }

  private async renewRepairWindows(): Promise<void> {
    if (performance.now() - this.windowsRenewedMs < RENEW_REPAIR_WINDOWS_MS) return;
    this.windowsRenewedMs = performance.now();
    await this.store.airings.renewWindows([...this.broadcasts.values()].flatMap((it) => it.repairWindows ?? []));
  }

  private checkpoints(): Checkpoints {
    return Object.fromEntries([...this.broadcasts].map(([id, { checkpoint }]) => [id, checkpoint]));
  }

  private open(kind: string, sessionId: number): Broadcast {
    const { store, spool, environment, threads, closingFlows } = this;
    const context: BroadcastContext = {
      store,
      access: this.access,
      registry: this.registry,
      announcements: this.announcements,
      fragments: this.fragments,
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
    const broadcast = BROADCAST_OF_KIND[kind](context, sessionId, this.loop.wake);
    this.broadcasts.set(sessionId, broadcast);
    this.probes.set(broadcast, context.probe);
    this.telemetry.sampler.add(context.probe);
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
