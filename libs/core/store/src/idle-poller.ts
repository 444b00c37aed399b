// Lets work loops rest while their tables hold nothing for them, by asking for all of them in one statement a second.
import { hash } from 'node:crypto';
import { type Log, onBehalfOf, type Pass, WorkLoop } from '@bmsc/runtime';
import type { Pool } from 'pg';

const LOOK_EVERY_MS = 1000;
const AT_REST_MS = 600_000;

export interface Pace {
  /** A query that has a row while the loop has work. `$1` is a time two looks ahead. */
  whileAny: string;
  /** The longest time between passes while it has. */
  everyMs: number;
  /** The same while it has none. */
  atRestMs?: number;
}

interface Watch {
  query: string;
  busy: boolean;
  loop: WorkLoop;
}

export class IdlePoller {
  private readonly watches = new Set<Watch>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly pool: Pool) {}

  /** The loop is watched from its first pass until it stops. */
  loop(log: Log, { whileAny, everyMs, atRestMs = AT_REST_MS }: Pace, pass: Pass): WorkLoop {
    const loop = new WorkLoop(
      log,
      () => (watch.busy ? everyMs : atRestMs),
      () => {
        this.watches.add(watch);
        this.timer ??= this.lookLater();
        return pass();
      },
    );
    const watch: Watch = { query: whileAny, busy: true, loop };
    return loop;
  }

  private lookLater(): NodeJS.Timeout {
    return onBehalfOf(undefined, () => setTimeout(() => void this.look(), LOOK_EVERY_MS).unref());
  }

  private async look(): Promise<void> {
    for (const watch of this.watches) if (watch.loop.isStopped) this.watches.delete(watch);
    const watches = [...this.watches];
    // A look that fails sets every loop going, and they report the cause.
    const found = watches.length > 0 ? await this.ask(watches).catch(() => watches.map(() => true)) : [];
    watches.forEach((watch, at) => {
      if (found[at] && !watch.busy) watch.loop.wake();
      watch.busy = found[at];
    });
    this.timer = this.watches.size > 0 ? this.lookLater() : undefined;
  }

  /** The statement has a name, so that a connection plans it once: planning it costs far more than running it. */
  private async ask(watches: Watch[]): Promise<boolean[]> {
    const queries = [...new Set(watches.map(({ query }) => query))].sort();
    const text = `SELECT $1::bigint, ARRAY[${queries.map((query) => `EXISTS (${query})`).join()}] AS found`;
    const values = [Date.now() + 2 * LOOK_EVERY_MS];
    const { rows } = await this.pool.query<{ found: boolean[] }>({ name: hash('md5', text), text, values });
    return watches.map(({ query }) => rows[0].found[queries.indexOf(query)]);
  }
}
