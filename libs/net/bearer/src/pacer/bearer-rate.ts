// A bearer's rate as its producers see it, and when the pacer is told of a change.
import { bytesPerMs, type RateKbps } from '../network';
import type { RateCommand } from './messages';

/** A lower rate must not stretch the packets already queued over more than this, or what they say goes stale. */
const LONGEST_BACKLOG_MS = 2000;

export class BearerRate {
  readonly writers = new Set<{ readonly queuedBytes: number; announceRoom(): void }>();
  /** The rate at which the pacer is sending. */
  private paced: RateKbps;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    readonly name: string,
    public rate: RateKbps,
    private readonly post: (command: RateCommand) => void,
  ) {
    this.paced = rate;
  }

  /** After a steep cut the queues first empty at the old rate, which takes less than half a second. */
  setRate(rate: RateKbps): void {
    this.rate = rate;
    this.apply();
    for (const writer of this.writers) writer.announceRoom();
  }

  cancel(): void {
    clearTimeout(this.timer);
  }

  private apply(): void {
    this.cancel();
    let backlogBytes = 0;
    for (const writer of this.writers) backlogBytes += writer.queuedBytes;
    const [atNew, atOld] = [backlogBytes / bytesPerMs(this.rate), backlogBytes / bytesPerMs(this.paced)];
    const tell = (): void => {
      this.paced = this.rate;
      this.post({ type: 'rate', bearer: this.name, wireRateKbps: this.rate });
    };
    if (atNew > Math.max(atOld, LONGEST_BACKLOG_MS)) this.timer = setTimeout(tell, atOld);
    else tell();
  }
}
