// Logs and counts what committed transactions have done. The notifications tell most of a session's and a file's life.
import type { EventName } from '@bmsc/model';
import type { Counter, Log, Metrics } from '@bmsc/runtime';

export interface JournalEntry {
  /** A notification's name, or words for an event that has none. */
  event: EventName | 'Session created' | 'Session updated' | 'Session deleted';
  serviceId: number;
  sessionId: number | null;
  keys: object;
}

/** The steps between the events that matter. */
const DETAILS: JournalEntry['event'][] = [
  'file-ready-for-transmission',
  'file-download-started',
  'service-announcement-change',
];

export class Journal {
  private readonly events: Counter<'event'>;

  constructor(
    private readonly log: Log,
    metrics: Metrics,
  ) {
    this.events = metrics.counter({
      name: 'bmsc_events_total',
      help: 'Notifications made, by their name, and sessions created, updated and deleted.',
      labelNames: ['event'],
    });
  }

  record({ event, serviceId, sessionId, keys }: JournalEntry): void {
    this.events.inc({ event });
    this.log[DETAILS.includes(event) ? 'debug' : 'info'](
      { serviceId, sessionId: sessionId ?? undefined, ...keys },
      event,
    );
  }
}
