// Rations the database among receivers. A crowd must not take the connections on which a sender renews its leases.
import { Store, type Repositories } from '@bmsc/store';
import { Injectable } from '@nestjs/common';

const MAX_RUNNING = 4;

@Injectable()
export class Lookups {
  /** Those that have not started, oldest first. Their number is within that of the requests under way. */
  private readonly waiting = new Map<string, { start(): void; result: Promise<unknown> }>();
  private running = 0;

  constructor(private readonly store: Store) {}

  /** Callers that wait with one `key` share a read. None joins a read that has begun, so no result is stale. */
  read<Result>(key: unknown[], read: (db: Repositories) => Promise<Result>): Promise<Result> {
    const name = JSON.stringify(key);
    const shared = this.waiting.get(name);
    if (shared) return shared.result as Promise<Result>;
    let start!: () => void;
    const result = new Promise<void>((resolve) => (start = resolve))
      .then(() => read(this.store))
      .finally(() => {
        this.running--;
        this.startNext();
      });
    this.waiting.set(name, { start, result });
    this.startNext();
    return result;
  }

  private startNext(): void {
    for (const [name, lookup] of this.waiting) {
      if (this.running >= MAX_RUNNING) return;
      this.running++;
      this.waiting.delete(name);
      lookup.start();
    }
  }
}
