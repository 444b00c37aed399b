// Kills roles with SIGKILL and starts them again, in an order and at intervals that a seed decides.
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '@bmsc/loss-model';
import { type Role, ROLES, type Roles } from './roles';
import type { Period } from './schedule';

export interface Kill {
  victims: readonly Role[];
  atMs: number;
  readyMs: number;
}

/** Each round has all of these, so that a short run too kills everything. */
const ROUND: (readonly Role[])[] = [...ROLES.map((role) => [role]), ROLES];
const PAUSE_MS = { least: 10_000, most: 35_000 };
/** What a packet session may lose: the FEC block under way, and all until the lease has lapsed and the source is open. */
const OUTAGE_MS = { beforeKill: 2000, afterKill: 10_000, afterReady: 3000 };

export async function killAtRandom(roles: Roles, seed: number, period: Period, startMs: number): Promise<Kill[]> {
  await sleep(period.fromMs - Date.now());
  const random = new Random(seed, 1);
  const kills: Kill[] = [];
  const left: typeof ROUND = [];
  for (;;) {
    const pauseMs = PAUSE_MS.least + random.next() * (PAUSE_MS.most - PAUSE_MS.least);
    if (Date.now() + pauseMs > period.untilMs) return kills;
    await sleep(pauseMs);
    if (left.length === 0) left.push(...ROUND);
    const [victims] = left.splice(Math.floor(random.next() * left.length), 1);
    const atMs = Date.now();
    await Promise.all(victims.map((role) => roles.kill(role)));
    await Promise.all(victims.map((role) => roles.startRole(role)));
    kills.push({ victims, atMs, readyMs: Date.now() });
    const seconds = (sinceMs: number, untilMs: number): string => ((untilMs - sinceMs) / 1000).toFixed(1);
    console.log(
      `${seconds(startMs, atMs)} s: killed ${victims.join(', ')}; ready ${seconds(atMs, Date.now())} s later`,
    );
  }
}

/** The death of another role excuses nothing. */
export function senderOutages(kills: Kill[]): Period[] {
  return kills
    .filter(({ victims }) => victims.includes('sender'))
    .map(({ atMs, readyMs }) => ({
      fromMs: atMs - OUTAGE_MS.beforeKill,
      untilMs: Math.max(atMs + OUTAGE_MS.afterKill, readyMs + OUTAGE_MS.afterReady),
    }));
}
