// Keeps a carousel on air while the database is away, by repeating the files that were queued last. Their TOIs are
// committed and their bytes cannot change, so this needs no query. These rounds are not counted.
import type { Channel, ChannelEvent, FileTransmission } from '@bmsc/transmitter';
import { hasRoom } from './window';

export class Reprise {
  private cycle: FileTransmission[] = [];
  private payloadKbps = 0;
  private channel?: Channel;
  private readonly queued = new Map<string, { leftBytes: number }>();
  private count = 0;

  /** Ends a reprise, and notes what the next would repeat. */
  prepare(cycle: FileTransmission[] = [], payloadKbps = 0): void {
    for (const id of this.queued.keys()) this.channel?.withdraw(id);
    this.queued.clear();
    this.channel = undefined;
    this.count = 0;
    this.cycle = cycle;
    this.payloadKbps = payloadKbps;
  }

  start(channel: Channel): void {
    this.channel = channel;
    this.fill(channel);
  }

  hear(event: ChannelEvent): void {
    if (!this.channel || (event.type !== 'sent' && event.type !== 'failed') || !this.queued.delete(event.id)) return;
    if (event.type === 'failed') this.cycle = [];
    this.fill(this.channel);
  }

  private fill(channel: Channel): void {
    while (this.cycle.length > 0 && hasRoom([...this.queued.values()], this.payloadKbps)) {
      const transmission = this.cycle[this.count % this.cycle.length];
      const id = `${transmission.id} again ${this.count++}`;
      this.queued.set(id, { leftBytes: transmission.object.transferLength });
      channel.enqueue({ ...transmission, id });
    }
  }
}
