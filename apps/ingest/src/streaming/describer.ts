// Fetches the SDP of an RTSP source while its session is only announced, so that receivers can tune in before the start.
import { setMaxListeners } from 'node:events';
import {
  backOffMs,
  Environment,
  hostPolicyOf,
  ProviderRow,
  roomFor,
  SessionRow,
  Store,
  storeSourceSdp,
  type WorkLoop,
} from '@bmsc/platform';
import { packetSetupOf, type Field } from '@bmsc/provisioning';
import { describeRtsp } from '@bmsc/relay';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { IsNull, Not } from 'typeorm';

const PACE = {
  everyMs: 1000,
  whileAny: "SELECT FROM sessions WHERE state = 'Session Announced' AND port_count IS NOT NULL",
};
const LONGEST_PAUSE_MS = 30_000;
const MAX_AT_ONCE = 32;

interface Attempts {
  failures: number;
  dueMs: number;
}

@Injectable()
export class Describer implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly loop: WorkLoop;
  private readonly stopping = new AbortController();
  /** With their providers. */
  private readonly running = new Map<Promise<void>, number>();
  /** By session and URL. */
  private attempts = new Map<string, Attempts>();

  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
  ) {
    setMaxListeners(0, this.stopping.signal);
    this.loop = store.lookout.loop(environment.log.child({ loop: 'describe' }), PACE, () => this.pass());
  }

  onApplicationBootstrap(): void {
    this.loop.wake();
  }

  async onModuleDestroy(): Promise<void> {
    await this.loop.stop();
    this.stopping.abort();
    await Promise.all(this.running.keys());
  }

  private async pass(): Promise<void> {
    const undescribed = { sourceSdp: IsNull(), portCount: Not(IsNull()), ingestPort: IsNull() };
    const sessions = await this.store.db.findBy(SessionRow, { state: 'Session Announced', ...undescribed });
    const earlier = this.attempts;
    this.attempts = new Map();
    for (const session of sessions) {
      const setup = packetSetupOf(session.config);
      if (setup?.input.kind !== 'rtsp') continue;
      const key = `${session.id} ${setup.input.url}`;
      const attempts = earlier.get(key) ?? { failures: 0, dueMs: 0 };
      this.attempts.set(key, attempts);
      if (
        attempts.dueMs > performance.now() ||
        roomFor(session.providerId, [...this.running.values()], MAX_AT_ONCE) === 0
      )
        continue;
      attempts.dueMs = Infinity;
      const attempt: Promise<void> = this.describe(
        session,
        setup.input.url,
        setup.inputField,
        attempts.failures++ === 0,
      )
        .catch((err: unknown) => this.environment.log.warn({ err }, 'A description could not be stored'))
        .finally(() => {
          attempts.dueMs = performance.now() + backOffMs(attempts.failures, LONGEST_PAUSE_MS);
          this.running.delete(attempt);
        });
      this.running.set(attempt, session.providerId);
    }
  }

  private async describe(session: SessionRow, url: string, field: Field, isFirst: boolean): Promise<void> {
    const { store, environment } = this;
    const { signal } = this.stopping;
    const { entitlement } = await store.db.findOneByOrFail(ProviderRow, { id: session.providerId });
    const access = { policy: hostPolicyOf(entitlement, environment), fingerprints: [] };
    const source = { url, idleMs: environment.settings.fetchTimeoutSeconds * 1000 };
    // A source that trickles is never idle.
    const late = AbortSignal.timeout(2 * source.idleMs);
    const context = { credentials: environment.tls, signal: AbortSignal.any([signal, late]), access: () => access };
    const outcome = await describeRtsp(source, context).catch((error: Error) => error);
    if (signal.aborted) return;
    await store.change(async (change) => {
      const now = await change.lockSession(session.id);
      const input = now && packetSetupOf(now.config)?.input;
      if (!now || now.sourceSdp || input?.kind !== 'rtsp' || input.url !== url) return;
      if (typeof outcome === 'string') return storeSourceSdp(change, now, outcome);
      const reason = `The source failed: ${late.aborted ? `it took more than ${(2 * source.idleMs) / 1000} s` : outcome.message}`;
      if (isFirst) change.notify(now, 'session-badly-configured', { fields: [field], reason });
    });
  }
}
