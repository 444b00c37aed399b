// Runs `bmsc audience`: finds the service, lets the receivers follow it, and prints what became of each file.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Audience } from '@bmsc/audience';
import { formatEndpoint } from '@bmsc/udp';
import { clientOptionsOf, type ReceiverOptions } from '../client/receiver';
import { UsageError } from '../failure';
import { interruption } from '../interruption';
import { printable } from '../terminal/text';
import { fileLine, summaryText } from './audience-text';
import { startResizing, type Resizing } from './resizing';

export interface AudienceRunOptions extends ReceiverOptions {
  receivers: number;
  resize?: Resizing;
  service?: string;
  files?: number;
  duration?: number;
  timeout: number;
  json?: boolean;
}

const MAX_LISTED_SERVICES = 10;

const after = (seconds: number): Promise<undefined> => sleep(seconds * 1000, undefined, { ref: false });

export async function runAudience(options: AudienceRunOptions): Promise<void> {
  const { receivers, files, duration } = options;
  const interrupted = interruption();
  const print = (event: string, details: object, text: string): void =>
    console.log(options.json ? JSON.stringify({ event, ...details }) : text);
  const warn = (message: string): void => console.error(printable(message));
  const shared = await clientOptionsOf(options);
  const audience = await Audience.start({ ...shared, maxFiles: files });
  try {
    audience.on('warning', warn).on('file', (file) => print('file', file, fileLine(file)));
    for (const location of options.saFile ?? []) (await audience.addAnnouncement(location)).forEach(warn);
    const serviceId = await Promise.race([findService(audience, options, formatEndpoint(shared.sach)), interrupted]);
    if (serviceId === undefined) return;
    const idle = new Promise<void>((resolve) => {
      audience.on('idle', () => (duration === undefined || audience.summary.files === files) && resolve());
    });
    await audience.follow(serviceId, receivers);
    print('ready', { serviceId, receivers }, printable(`${receivers} receivers follow ${serviceId}`));
    const stopResizing = startResizing(options.resize ?? [], (size) => {
      audience.resize(size);
      print('resize', { receivers: size }, `${size} receivers`);
    });
    await Promise.race([interrupted, idle, ...(duration === undefined ? [] : [after(duration)])]);
    stopResizing();
    const summary = await audience.close();
    print('summary', summary, summaryText(summary));
  } finally {
    await audience.close();
  }
}

async function findService(
  audience: Audience,
  { service, timeout }: AudienceRunOptions,
  sach: string,
): Promise<string> {
  const timedOut = after(timeout);
  const listed = (): string => printable(audience.services.slice(0, MAX_LISTED_SERVICES).join(', '));
  for (;;) {
    const found = audience.services.filter((serviceId) => serviceId === (service ?? serviceId));
    if (found.length === 1) return found[0];
    if (found.length > 1) throw new UsageError(`Several services are announced; name one with --service: ${listed()}.`);
    if (await Promise.race([once(audience, 'announcement'), timedOut])) continue;
    const what = service === undefined ? 'No service of files or segments was' : `The service ${service} was not`;
    const hint = listed() ? `These were: ${listed()}.` : 'A service is announced once it has a session.';
    throw new Error(`${what} announced on ${sach} within ${timeout} s. ${hint}`);
  }
}
