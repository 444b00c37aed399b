// Runs an idempotent pass over the tables: when woken, when its next work is due, and now and then regardless.
import { describeError, type Log } from '../log';
import { onBehalfOf } from '../logging/request-context';

const RETRY_MS = 1000;

/** Gives the time at which more work is due, if it knows one. */
export type Pass = () => Promise<number | null | void>;

export class WorkLoop {
  private timer?: NodeJS.Timeout;
  private running?: Promise<void>;
  private again = false;
  private stopped = false;
  private lastFailure = '';

  /** `everyMs` bounds the delay that a lost wake-up call causes. */
  constructor(
    private readonly log: Log,
    private readonly everyMs: number | (() => number),
    private readonly pass: Pass,
  ) {}

  /** Calls during a pass lead to one more pass, never to two at once. */
  readonly wake = (): void => {
    if (this.stopped) return;
    if (this.running) this.again = true;
    else this.running = onBehalfOf(undefined, () => this.run());
  };

  get isStopped(): boolean {
    return this.stopped;
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    await this.running;
  }

  private async run(): Promise<void> {
    clearTimeout(this.timer);
    let dueMs: number;
    try {
      // The pass must not begin, or fail, before `running` is set.
      dueMs = (await Promise.resolve().then(this.pass)) ?? Infinity;
      this.lastFailure = '';
    } catch (error) {
      dueMs = Date.now() + RETRY_MS;
      this.again = false;
      if (describeError(error) !== this.lastFailure)
        this.log.error({ err: error }, 'A pass failed; it will be retried');
      this.lastFailure = describeError(error);
    }
    const again = this.again;
    this.running = undefined;
    this.again = false;
    const everyMs = typeof this.everyMs === 'number' ? this.everyMs : this.everyMs();
    if (again) this.wake();
    else if (!this.stopped) this.timer = setTimeout(this.wake, Math.max(0, Math.min(dueMs - Date.now(), everyMs)));
  }
}
