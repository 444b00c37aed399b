// The whole chain in one process: xMB in, an announcement and multicast through loss, files out of an MBMS client.
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { type FdEvents, type FileDeliveryApi, MbmsClient } from '@bmsc/client';
import { parseEndpoint } from '@bmsc/udp';
import { connectToLab, type LabFile } from '@bmsc/xmb-client';
import { showProgress } from '../client/progress';
import { ProgressBar } from '../terminal/progress-bar';
import { formatBytes } from '../terminal/text';
import { withThrowAwayLab } from './throw-away-lab';

const RATE_KBPS = 20_000;
const WAIT_MS = 30_000;

export interface DemoOptions {
  loss: number;
  seed: number;
  json?: boolean;
  live?: boolean;
  seconds?: number;
}

interface Comparison {
  name: string;
  size: number;
  sent: string;
  received: string | null;
}

const sha256 = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex');

/** What the loss takes, and a margin for bad luck. */
export const redundancyFor = (loss: number): number => Math.ceil(((100 * loss) / (100 - loss)) * 1.5) + 15;

export async function demo(options: DemoOptions): Promise<void> {
  console.error('Starting a throw-away BM-SC');
  let client: MbmsClient | undefined;
  const files = await withThrowAwayLab(async (lab, folder) => {
    client = await MbmsClient.start({
      sach: parseEndpoint(lab.sach),
      lossPercent: options.loss,
      seed: options.seed,
      unicast: 'none',
    });
    return broadcastAndReceive(lab, client, join(folder, 'received'), options.loss);
  }).finally(() => client?.close());
  const ok = files.every(({ sent, received }) => sent === received);
  if (options.json) console.log(JSON.stringify({ ok, files }, null, 2));
  else {
    for (const { name, size, sent, received } of files) {
      const verdict = sent === received ? 'identical' : received ? 'DIFFERENT' : 'NOT RECEIVED';
      console.log(`${name.padEnd(12)} ${formatBytes(size).padStart(9)}  sha256 ${sent.slice(0, 16)}  ${verdict}`);
    }
  }
  if (!ok) throw new Error(`Not every file came through ${options.loss} % loss.`);
}

async function broadcastAndReceive(
  lab: LabFile,
  client: MbmsClient,
  locationPath: string,
  loss: number,
): Promise<Comparison[]> {
  const files = new Map([
    ['news.txt', Buffer.from('Broadcast once, received by all.\n'.repeat(8000))],
    ['update.bin', randomBytes(4_000_000)],
  ]);
  const paths = new Map<string, string>();
  const api = client.fileDelivery();
  await api.registerFdApp(
    { appId: 'bmsc demo', serviceClassList: ['*'], locationPath },
    { fileAvailable: ({ fileUri, fileLocation }) => paths.set(basename(fileUri), fileLocation) },
  );
  const { xmb } = await connectToLab(lab);
  const service = await xmb.createService({ 'service-names': ['Demo'] });
  const redundancy = redundancyFor(loss);
  const session = await xmb.createSession(service.id, {
    'session-start': Math.floor(Date.now() / 1000),
    'max-ingest-bitrate': RATE_KBPS,
    'files-session': { 'ingest-mode': 'Push', 'display-base-url': 'http://demo.example/' },
    'x-bmsc': { fec: { redundancy } },
  });
  const { address, port, tsi } = session['x-bmsc'].bearer;
  console.error(`Session ${session.id} is on ${address}:${port}, TSI ${tsi}, with ${redundancy} % Raptor repair`);
  if (!(await until(api, 'fdServiceListUpdate', async () => (await api.getFdServices()).length > 0))) {
    throw new Error(`No announcement came through ${loss} % loss on ${lab.sach}.`);
  }
  const [{ serviceId }] = await api.getFdServices();
  console.error(`The client found ${serviceId} on the announcement channel ${lab.sach}`);
  await api.startFdCapture({ serviceId });
  const endProgress = showProgress(client, new ProgressBar());
  try {
    for (const [name, bytes] of files) await xmb.push(session, name, bytes);
    await until(api, 'fileAvailable', () => paths.size === files.size);
  } finally {
    endProgress();
  }
  const { received, dropped } = client.packets;
  console.error(`The client dropped ${dropped} of ${received + dropped} packets`);
  return Promise.all(
    [...files].map(async ([name, bytes]) => {
      const path = paths.get(name);
      return { name, size: bytes.length, sent: sha256(bytes), received: path ? sha256(await readFile(path)) : null };
    }),
  );
}

/** Checks at each such event. False when the time is up. */
async function until(
  api: FileDeliveryApi,
  event: keyof FdEvents,
  check: () => boolean | Promise<boolean>,
): Promise<boolean> {
  const signal = AbortSignal.timeout(WAIT_MS);
  while (!signal.aborted) {
    const next = once(api, event, { signal }).catch(() => undefined);
    if (await check()) return true;
    await next;
  }
  return false;
}
