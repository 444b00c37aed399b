// Sends files through a running BM-SC, as a content provider would.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { hasTemporaryName } from '@bmsc/model';
import { describeSystemError, formatEndpoint, type Endpoint } from '@bmsc/udp';
import { connectToLab, readLabFile, XmbError, type Session, type XmbClient } from '@bmsc/xmb-client';
import { UsageError } from '../failure';
import { interruption } from '../interruption';
import { Outcomes } from './outcomes';

export interface BroadcastOptions {
  dataDir: string;
  to: Endpoint;
  rate?: number;
  deadline?: number;
}

export async function broadcast(files: string[], options: BroadcastOptions): Promise<void> {
  for (const [index, file] of files.entries()) {
    const stats = await stat(file).catch((cause: unknown) => {
      throw new Error(`Cannot read ${file}: ${describeSystemError(cause)}.`, { cause });
    });
    if (!stats.isFile()) throw new Error(`Cannot read ${file}: it is not a regular file.`);
    if (hasTemporaryName(basename(file)))
      throw new UsageError(`${file} has a temporary name, which the BM-SC never sends. Rename it.`);
    const twin = files.slice(0, index).find((other) => basename(other) === basename(file));
    if (twin) throw new UsageError(`${twin} and ${file} would go on air under the same name.`);
  }
  const { xmb } = await connectToLab(await readLabFile(options.dataDir));
  const stop = new AbortController();
  void interruption().then(() => stop.abort());
  const service = await xmb.createService({ 'service-names': ['bmsc broadcast'] });
  try {
    const session = await openSession(xmb, service.id, options);
    const outcomes = new Outcomes(xmb, service.id, stop.signal);
    await Promise.all([outcomes.follow(files.length), pushAll(xmb, session, files, outcomes, options, stop.signal)]);
    outcomes.check();
  } catch (error) {
    throw stop.signal.aborted ? new Error('Interrupted before all files were sent.') : error;
  } finally {
    stop.abort();
    await xmb.deleteService(service.id);
  }
}

async function openSession(xmb: XmbClient, serviceId: number, { to, rate }: BroadcastOptions): Promise<Session> {
  const session = await xmb.createSession(serviceId, {
    'session-start': Math.floor(Date.now() / 1000),
    'session-stop': null,
    'max-ingest-bitrate': rate,
    'files-session': { 'ingest-mode': 'Push', 'display-base-url': 'file:///' },
    'x-bmsc': { bearer: to },
  });
  console.error(
    `Service ${serviceId}, session ${session.id}: on ${formatEndpoint(to)}, TSI ${session['x-bmsc'].bearer.tsi}`,
  );
  return session;
}

async function pushAll(
  xmb: XmbClient,
  session: Session,
  files: string[],
  outcomes: Outcomes,
  { deadline }: BroadcastOptions,
  signal: AbortSignal,
): Promise<void> {
  for (let next = 0; next < files.length;) {
    const ended = outcomes.count;
    try {
      const content = createReadStream(files[next], { signal });
      await xmb.push(session, basename(files[next]), content, { deadlineSeconds: deadline });
      next++;
    } catch (error) {
      // The session's backlog is full: this file waits until another has left.
      if (!(error instanceof XmbError && error.status === 429 && ended < next)) throw error;
      await outcomes.reach(ended + 1);
    }
  }
}
