// Finds a packet session's ports, on air and at ingest. The caller holds the provider's `bearers` lock.
import { randomInt } from 'node:crypto';
import { Problem } from '@bmsc/model';
import type { Settings } from '@bmsc/runtime';
import { Overtaken, type UnitOfWork, type PortRun, type SessionRow } from '@bmsc/store';

const isFree = (taken: PortRun[], first: number, count: number): boolean =>
  taken.every((run) => run.first + run.count <= first || first + count <= run.first);

/** The session that owns a bearer starts at its port. One that shares it takes the next free pairs above. */
export async function choosePortOffset(
  { allocation }: UnitOfWork,
  session: SessionRow,
  count: number,
): Promise<number> {
  if (session.ownsBearer) return 0;
  const taken = await allocation.airPortsBeside(session);
  let offset = session.portOffset ?? 0;
  while (!isFree(taken, offset, count)) offset += 2;
  return offset;
}

/** A session keeps its ports while they suffice. New ones lie anywhere in the pool, away from an ended session's. */
export async function chooseIngestPort(
  change: UnitOfWork,
  session: SessionRow,
  count: number,
  settings: Settings,
): Promise<number> {
  const first = await findIngestPort(change, session, count, settings);
  change.confirm(async () => {
    if (!isFree(await change.allocation.ingestPortsBeside(session.id), first, count)) throw new Overtaken();
  });
  return first;
}

async function findIngestPort(
  { allocation }: UnitOfWork,
  { id, ingestPort }: SessionRow,
  count: number,
  { packetPortPool: pool }: Settings,
): Promise<number> {
  const taken = await allocation.ingestPortsBeside(id);
  const fits = (first: number): boolean =>
    first >= pool.first && first + count - 1 <= pool.last && isFree(taken, first, count);
  if (ingestPort && fits(ingestPort)) return ingestPort;
  const lowest = pool.first + (pool.first % 2);
  const pairs = Math.floor((pool.last + 1 - lowest) / 2);
  const start = randomInt(Math.max(1, pairs));
  for (let pair = 0; pair < pairs; pair++) {
    const first = lowest + 2 * ((start + pair) % pairs);
    if (fits(first)) return first;
  }
  const range = `${pool.first}-${pool.last}`;
  throw new Problem(
    409,
    `The operator's ingest ports, ${range}, have no ${count} free in a row; delete a session first.`,
  );
}
