// Sends files through a running BM-SC, as a content provider would.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { describeSystemError, formatEndpoint, type Endpoint } from '@bmsc/bearer';
import { connectToLab, readLabFile, XmbError, type Session, type XmbClient } from '@bmsc/xmb';
import { UsageError } from '../failure';
import { interruption } from '../interruption';
import { printable } from '../terminal/text';

/** A file can fail with no notification, so its status is read this often. */
const POLL_SECONDS = 1;

export interface BroadcastOptions {
  dataDir: string;
  to: Endpoint;
  rate?: number;
}

export async function broadcast(files: string[], options: BroadcastOptions): Promise<void> {
  for (const [index, file] of files.entries()) {
    const stats = await stat(file).catch((cause: unknown) => {
      throw new Error(`Cannot read ${file}: ${describeSystemError(cause)}.`, { cause });
    });
    if (!stats.isFile()) throw new Error(`Cannot read ${file}: it is not a regular file.`);
    const twin = files.slice(0, index).find((other) => basename(other) === basename(file));
    if (twin) throw new UsageError(`${twin} and ${file} would go on air under the same name.`);
  }
  const { xmb } = await connectToLab(await readLabFile(options.dataDir));
  const stop = new AbortController();
  void interruption().then(() => stop.abort());
  const service = await xmb.createService({ 'service-names': ['bmsc broadcast'] });
  try {
    const session = await openSession(xmb, service.id, options);
    await pushAndWait(xmb, service.id, session, files, stop.signal);
  } catch (error) {
    throw stop.signal.aborted ? new Error('Interrupted before all files were sent.') : error;
  } finally {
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

async function pushAndWait(
  xmb: XmbClient,
  serviceId: number,
  session: Session,
  files: string[],
  signal: AbortSignal,
): Promise<void> {
  let sent = 0;
  let after: string | undefined;
  const untilSent = async (count: number): Promise<void> => {
    while (sent < count) {
      for (const notification of await xmb.notifications(serviceId, after, { waitSeconds: POLL_SECONDS, signal })) {
        after = notification.id;
        if (notification['message-name'] !== 'file-successfully-sent') continue;
        const fileUrl = notification['message-information']['file-url'];
        console.log(`sent ${printable(decodeURIComponent(basename(fileUrl)))}`);
        sent++;
      }
      const pushed = (await xmb.getSession(serviceId, session.id))['x-bmsc']['pushed-files'];
      const failed = pushed?.find((file) => file['file-status'].endsWith('failed'));
      if (failed)
        throw new Error(`${failed['file-display-url']}: ${failed['file-status']}: ${failed['x-bmsc']?.reason}`);
    }
  };
  for (let next = 0; next < files.length;) {
    try {
      await xmb.push(session, basename(files[next]), createReadStream(files[next], { signal }));
      next++;
    } catch (error) {
      // The session's backlog is full: this file waits until another has left.
      if (!(error instanceof XmbError && error.status === 429 && sent < next)) throw error;
      await untilSent(sent + 1);
    }
  }
  await untilSent(files.length);
}
