// Keeps a packet session's relay in step with its rows, and writes back what the relay reports.
import { isDeepStrictEqual } from 'node:util';
import { storeSourceSdp } from '@bmsc/descriptions';
import { airTime, packetSetupOf } from '@bmsc/model';
import type { RelayEvent, RelayHandle } from '@bmsc/packets';
import { WorkLoop } from '@bmsc/runtime';
import { isHeld, type SessionRow } from '@bmsc/store';
import { closeModeOf, timeOf, type Broadcast, type BroadcastContext } from '../leases/broadcast';
import { planRelay, type RelayPlan } from './relay-settings';
import { Warnings } from './warnings';

const FALLBACK_MS = 5000;
/** A relay reports its packets up to a second after they came. */
const REPORT_LAG_MS = 1000;

export class PacketBroadcast implements Broadcast {
  private readonly loop: WorkLoop;
  private readonly warnings: Warnings;
  private relay?: RelayHandle;
  private plan?: RelayPlan;
  /** What the present source has reported. */
  private source: { sdp?: string; triedPorts?: boolean } = {};
  private listeningVersion = 0;
  private untilMs = 0;
  /** The start of the present time on air, and when it was first seen on the monotonic clock. */
  private watched?: { sinceMs: number; fromMs: number };

  /** `recheck` asks the lease keeper to look at the session again. */
  constructor(
    private readonly context: BroadcastContext,
    private readonly sessionId: number,
    private readonly recheck: () => void,
  ) {
    this.loop = new WorkLoop(context.log, FALLBACK_MS, () => this.pass());
    this.warnings = new Warnings(context.environment.settings.noDataSeconds * 1000 + REPORT_LAG_MS, performance.now());
  }

  wake(): void {
    this.loop.wake();
  }

  sendUntil(timeMs: number): void {
    this.untilMs = timeMs;
    this.relay?.sendUntil(timeMs);
  }

  async close(mode: 'end' | 'silent'): Promise<void> {
    await this.loop.stop();
    await this.relay?.close(await closeModeOf(this.context, this.sessionId, mode));
  }

  private async pass(): Promise<number | undefined> {
    const { store, relays, probe } = this.context;
    const session = await store.sessions.find(this.sessionId);
    const bearer = session && session.state !== 'Session Terminated' && (await store.bearers.find(session.bearerId));
    if (!session || !bearer || !packetSetupOf(session.config)) return void this.recheck();
    // The lease keeper times the end, and the stop time may just have changed.
    if (session.stopMs !== null && session.stopMs < Date.now() + FALLBACK_MS) this.recheck();
    const plan = await planRelay(this.context, session, bearer);
    const { settings, refusal } = plan;
    if (!isDeepStrictEqual(settings.source, this.plan?.settings.source)) this.source = {};
    this.plan = plan;
    // Until the start, between the occurrences of a schedule and during a pause, what comes in has nowhere to go.
    const { startMs, stopMs } = airTime(session.config, timeOf(session));
    const isEarly = timeOf(session) < startMs;
    const paused = isHeld(session);
    const applied = isEarly || paused ? { ...settings, paused, egress: { ...settings.egress, ports: [] } } : settings;
    if (this.relay) this.relay.configure(applied);
    else this.relay = relays.open(applied, (event) => this.onEvent(event), probe.meter);
    probe.placeOn(applied.egress.flow);
    this.relay.sendUntil(this.untilMs);
    await this.storeSourceNews(session, refusal !== undefined);
    if (isEarly) return startMs;
    if (paused) return undefined;
    const nowMs = performance.now();
    if (refusal) this.warnings.misconfigured('refusal', [refusal.field], `The session ${refusal.reason}.`, nowMs);
    if (this.watched?.sinceMs !== Math.max(startMs, session.stateSinceMs))
      this.watched = { sinceMs: Math.max(startMs, session.stateSinceMs), fromMs: nowMs };
    const dueMs = Date.now() + Math.ceil(this.warnings.watchForSilence(this.watched.fromMs, nowMs) - nowMs);
    await this.notify(session);
    return Math.min(dueMs, stopMs);
  }

  private async storeSourceNews({ id, version, sourceSdp: stored }: SessionRow, isRefused: boolean): Promise<void> {
    const { store } = this.context;
    const { sdp: sourceSdp = stored, triedPorts } = this.source;
    if ((triedPorts || isRefused) && this.listeningVersion !== version) {
      await store.packetSources.noteListening({ id, version });
      this.listeningVersion = version;
    }
    if (!sourceSdp || sourceSdp === stored) return;
    await store.change((change) => storeSourceSdp(change, { id, version }, sourceSdp));
    this.wake();
  }

  private async notify(session: SessionRow): Promise<void> {
    const warnings = [...this.warnings.pending];
    if (warnings.length === 0) return;
    await this.context.store.change(async (change) => {
      if (!(await change.lockSession(session.id))) return;
      for (const { name, keys } of warnings) change.notify(session, name, keys);
    });
    for (const { name, keys } of warnings) this.context.log.warn(keys, name);
    this.warnings.pending.splice(0, warnings.length);
  }

  private onEvent(event: RelayEvent): void {
    const { warnings } = this;
    const nowMs = performance.now();
    switch (event.type) {
      case 'traffic':
        warnings.traffic(event, nowMs);
        break;
      case 'described':
        this.source.sdp = event.sdp;
        return this.wake();
      case 'listening':
        this.source.triedPorts = true;
        return this.wake();
      case 'source-failed':
        warnings.misconfigured(
          'source',
          this.plan ? [this.plan.inputField] : [],
          `The source failed: ${event.reason}`,
          nowMs,
        );
        this.source.triedPorts = true;
        break;
      case 'conversion-failed':
        warnings.misconfigured('conversion', ['transcode'], `The stream cannot be transcoded: ${event.reason}.`, nowMs);
        // The next try needs to know which nodes there are now.
        return this.wake();
      case 'peer-refused':
        return this.context.log.info(`A peer was turned away: ${event.reason}`);
      case 'recording-failed':
        return this.context.log.warn(`The time-shift window cannot be written: ${event.reason}`);
      case 'network-down':
        warnings.raise('network', { name: 'network-is-down', keys: { reason: event.reason } }, nowMs);
    }
    if (warnings.pending.length > 0) this.wake();
  }
}
