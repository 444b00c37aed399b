// Stores reports. Those that arrive during one transaction share the next, so a crowd costs few commits.
import { Batcher, done } from '@bmsc/jobs';
import { Problem } from '@bmsc/model';
import { Store, type Consumer, type UnitOfWork, type NewReport, type ReportSubject, type ReportSum } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import type { Path, Sample } from './digest';

const BATCH = 200;
/** Of the bodies that wait. */
const MAX_WAITING_CHARACTERS = 32 * 2 ** 20;
const MAX_WAITING_CONSUMERS = 50_000;

export interface Arrival {
  row: NewReport;
  samples: Sample[];
  consumer?: { client: string; path: Path; untilMs: number };
}

@Injectable()
export class ReportWriter {
  private readonly batcher = new Batcher(BATCH, async (batch: Arrival[][]) => {
    await this.store.change((change) => writeBatch(change, batch.flat()));
    return batch.map(() => done(undefined));
  });
  private readonly consumers = new Batcher(BATCH, async (batch: Consumer[]) => {
    await this.store.change((change) => noteConsumers(change, batch));
    return batch.map(() => done(undefined));
  });
  private waitingConsumers = 0;
  private waitingCharacters = 0;

  constructor(private readonly store: Store) {}

  /** Of a receiver that shows itself by its requests, and not by a report. */
  async note(consumer: Consumer): Promise<void> {
    if (this.waitingConsumers >= MAX_WAITING_CONSUMERS)
      throw new Error('Receivers come faster than they can be counted.');
    this.waitingConsumers++;
    await this.consumers.add(consumer).finally(() => this.waitingConsumers--);
  }

  /** Resolves once the reports of one request are committed, which they are together. */
  async write(arrivals: Arrival[]): Promise<void> {
    if (this.waitingCharacters > MAX_WAITING_CHARACTERS) {
      throw new Problem(503, 'Reports arrive faster than they can be stored.', [], { 'Retry-After': '5' });
    }
    const characters = arrivals.reduce((sum, { row }) => sum + row.body.length, 0);
    this.waitingCharacters += characters;
    await this.batcher.add(arrivals).finally(() => (this.waitingCharacters -= characters));
  }
}

async function noteConsumers(change: UnitOfWork, batch: Consumer[]): Promise<void> {
  const { serviceIds } = await change.reports.holdSubjects(
    batch.map(({ serviceId }) => ({ serviceId, sessionId: null })),
  );
  await change.lock('reports');
  await change.consumers.note(batch.filter(({ serviceId }) => serviceIds.has(serviceId)));
}

async function writeBatch(change: UnitOfWork, batch: Arrival[]): Promise<void> {
  const { sessionIds, serviceIds } = await change.reports.holdSubjects(batch.map(({ row }) => row));
  // A service that has just been deleted must not fail the others' reports.
  const arrivals = batch.filter(({ row }) => serviceIds.has(row.serviceId));
  // The sums of a session that has just gone are its service's.
  const subjectOf = ({ serviceId, sessionId }: NewReport): ReportSubject => ({
    serviceId,
    sessionId: sessionId && sessionIds.has(sessionId) ? sessionId : 0,
  });
  await change.lock('reports');
  await change.reports.add(arrivals.map(({ row }) => row));
  await change.reportTallies.addToSums(
    arrivals.flatMap(({ row, samples }) =>
      totals([...row.kinds.map((kind): Sample => [kind, 1]), ...samples]).map((sum) => ({ ...subjectOf(row), ...sum })),
    ),
  );
  await change.reportTallies.noteUntold(
    arrivals.flatMap(({ row }) => row.kinds.map((kind) => ({ ...subjectOf(row), kind }))),
  );
  await change.consumers.note(
    arrivals.flatMap(({ row, consumer }) =>
      consumer ? [{ ...consumer, serviceId: row.serviceId, timeSeconds: row.endSeconds }] : [],
    ),
  );
}

function totals(samples: Sample[]): ReportSum[] {
  const byName = new Map<string, ReportSum>();
  for (const [name, value] of samples) {
    const { count = 0, sum = 0 } = byName.get(name) ?? {};
    byName.set(name, { name, count: count + 1, sum: sum + value });
  }
  return [...byName.values()];
}
