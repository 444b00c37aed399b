// Fetches the SDP of an RTSP or multicast source ahead of time: receivers can then tune in, and the session can start.
import { setMaxListeners } from 'node:events';
import { ownGroupsOf, storeSourceSdp } from '@bmsc/descriptions';
import { hostPolicyOf } from '@bmsc/http';
import { roomFor, Workers } from '@bmsc/jobs';
import { backOffMs, packetSetupOf, type Field, type SessionConfig } from '@bmsc/model';
import { describeMulticast, describeRtsp } from '@bmsc/packets';
import { Environment, withDeadline } from '@bmsc/runtime';
import { isOverdue, OVERDUE_RETRY_MS, sourceFetched, Store, WHILE_UNDESCRIBED, type SessionRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';

const PACE = { everyMs: 1000, whileAny: WHILE_UNDESCRIBED };
const LONGEST_PAUSE_MS = 30_000;
const MAX_AT_ONCE = 32;

interface Attempts {
  failures: number;
  /** When the last one ended, on the monotonic clock. Infinity while it runs. */
  endedMs: number;
}

interface Source {
  kind: 'rtsp' | 'multicast';
  url: string;
  field: Field;
}

function sourceOf(config: SessionConfig): Source | undefined {
  const setup = packetSetupOf(config);
  if (setup?.input.kind !== 'rtsp' && setup?.input.kind !== 'multicast') return undefined;
  return { kind: setup.input.kind, url: setup.input.url, field: setup.inputField };
}

@Injectable()
export class Describer {
  private readonly stopping = new AbortController();
  /** With their providers. */
  private readonly running = new Map<Promise<void>, number>();
  /** By session and URL. */
  private attempts = new Map<string, Attempts>();

  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    workers: Workers,
  ) {
    setMaxListeners(0, this.stopping.signal);
    workers.loop({ name: 'describe', ...PACE, finish: () => this.finish() }, () => this.pass());
  }

  private async finish(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.running.keys());
  }

  private async pass(): Promise<void> {
    const sessions = await this.store.packetSources.undescribed();
    const earlier = this.attempts;
    this.attempts = new Map();
    for (const session of sessions) {
      const source = sourceOf(session.config);
      if (!source?.url) continue;
      const key = `${session.id} ${source.url}`;
      const attempts = earlier.get(key) ?? { failures: 0, endedMs: -Infinity };
      this.attempts.set(key, attempts);
      const pauseMs = isOverdue(session, Date.now())
        ? OVERDUE_RETRY_MS
        : backOffMs(attempts.failures, LONGEST_PAUSE_MS);
      if (
        attempts.endedMs + pauseMs > performance.now() ||
        roomFor(session.providerId, [...this.running.values()], MAX_AT_ONCE) === 0
      )
        continue;
      attempts.endedMs = Infinity;
      const attempt: Promise<void> = this.describe(session, source, attempts.failures++ === 0)
        .catch((err: unknown) => this.environment.log.warn({ err }, 'A description could not be stored'))
        .finally(() => {
          attempts.endedMs = performance.now();
          this.running.delete(attempt);
        });
      this.running.set(attempt, session.providerId);
    }
  }

  private async describe(session: SessionRow, { kind, url, field }: Source, isFirst: boolean): Promise<void> {
    const { store, environment } = this;
    const { entitlement } = await store.providers.get(session.providerId);
    const access = { policy: hostPolicyOf(entitlement, environment), fingerprints: [] };
    const bearer = await store.bearers.find(session.bearerId);
    if (!bearer) return;
    const { settings } = environment;
    const source = { url, idleMs: settings.fetchTimeoutSeconds * 1000, ownGroups: ownGroupsOf(settings, bearer) };
    const context = { credentials: environment.tls, access: () => access };
    const fetchSdp = kind === 'rtsp' ? describeRtsp : describeMulticast;
    // A source that trickles is never idle.
    const outcome = await withDeadline(2 * source.idleMs, this.stopping.signal, (signal) =>
      fetchSdp(source, { ...context, signal }),
    ).catch((error: Error) => error);
    if (this.stopping.signal.aborted) return;
    await store.change(async (change) => {
      const now = await change.lockSession(session.id);
      if (!now || sourceOf(now.config)?.url !== url) return;
      if (!now.sourceSdp && typeof outcome === 'string') await storeSourceSdp(change, now, outcome);
      if (now.sourceSdp || typeof outcome === 'string') return sourceFetched(change, now);
      const reason = `The source failed: ${outcome.message}`;
      if (isFirst) change.notify(now, 'session-badly-configured', { fields: [field], reason });
    });
  }
}
