// Prints what becomes of each file that `bmsc broadcast` has pushed, as the service's notifications tell it.
import { EventEmitter, once } from 'node:events';
import { basename } from 'node:path';
import type { Notification, XmbClient } from '@bmsc/xmb-client';
import { printable } from '../terminal/text';

const POLL_SECONDS = 30;

const nameOf = (fileUrl: string): string => printable(decodeURIComponent(basename(fileUrl)));

export class Outcomes {
  private readonly ended = new Map<string, 'sent' | 'late' | 'not sent'>();
  private readonly changes = new EventEmitter();

  constructor(
    private readonly xmb: XmbClient,
    private readonly serviceId: number,
    private readonly signal: AbortSignal,
  ) {}

  /** The files that are sent, or will not be. */
  get count(): number {
    return this.ended.size;
  }

  async follow(files: number): Promise<void> {
    const poll = { waitSeconds: POLL_SECONDS, signal: this.signal };
    let after: string | undefined;
    while (this.count < files) {
      for (const notification of await this.xmb.notifications(this.serviceId, after, poll)) {
        after = notification.id;
        this.note(notification);
      }
      this.changes.emit('change');
    }
  }

  /** Needs `follow` to be under way. */
  async reach(count: number): Promise<void> {
    while (this.count < count) await once(this.changes, 'change', { signal: this.signal });
  }

  /** Throws unless every file was sent in time. */
  check(): void {
    const all = [...this.ended.values()];
    const faults = (['not sent', 'late'] as const).flatMap((fault) => {
      const count = all.filter((outcome) => outcome === fault).length;
      return count > 0 ? `${count} ${count === 1 ? 'was' : 'were'} ${fault}` : [];
    });
    if (faults.length > 0)
      throw new Error(`Of ${all.length} ${all.length === 1 ? 'file' : 'files'}, ${faults.join(' and ')}.`);
  }

  private note(notification: Notification): void {
    if (notification['message-name'] === 'file-will-be-late') {
      const { 'file-url': url, 'late-ms': lateMs, reason } = notification['message-information'];
      console.error(`${nameOf(url)} will be ${lateMs} ms late: ${printable(reason)}`);
    } else if (notification['message-name'] === 'file-successfully-sent') {
      const { 'file-url': url, 'late-ms': lateMs } = notification['message-information'];
      console.log(`sent ${nameOf(url)}${lateMs ? `, ${lateMs} ms late` : ''}`);
      this.ended.set(url, lateMs ? 'late' : 'sent');
    } else if (notification['message-name'] === 'file-fetch-error') {
      const { 'file-url': url, reason } = notification['message-information'];
      console.log(`not sent ${nameOf(url)}: ${printable(reason)}`);
      this.ended.set(url, 'not sent');
    }
  }
}
