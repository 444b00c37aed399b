// A FLUTE receiver on one bearer, which keeps the files and the FDTs that it hears.
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Toi } from '@bmsc/flute';
import { percentDecoded, Reception } from '@bmsc/receiver';
import { CONTENT_TYPES } from '@bmsc/announcement';
import { listen } from '@bmsc/udp';
import { listed, waitFor, type WaitOptions } from './eventually';

export interface Bearer {
  address: string;
  port: number;
  /** Every session of the bearer is received without it. */
  tsi?: number;
}

export interface ReceiverOptions {
  /** Drops this share of the packets. */
  lossPercent?: number;
  /** Decides which; 1 by default. */
  seed?: number;
  /** Gets each UDP payload, before the loss. */
  onPacket?: (payload: Buffer) => void;
}

export interface ReceivedFile {
  /** The Content-Location. */
  location: string;
  contentType?: string;
  bytes: Buffer;
  size: number;
  /** Where its latest version is, until the lab stops. */
  path: string;
  tsi: number;
  toi: Toi;
  /** Unix time. */
  atMs: number;
}

export interface FileWaitOptions extends WaitOptions {
  /** 2 waits for the second version of the file. */
  nth?: number;
}

export interface Receiver {
  /** In order of arrival. */
  readonly files: ReceivedFile[];
  /** The schedules and procedure descriptions that came in band, each in its metadata envelope. */
  readonly envelopes: ReceivedFile[];
  /** The XML of each FDT instance. */
  readonly fdts: string[];
  /** Waits for a file whose location, decoded, ends in `name`: whole segments of it, or a pattern. */
  waitForFile(name: string | RegExp, options?: FileWaitOptions): Promise<ReceivedFile>;
  close(): Promise<void>;
}

export interface ReceiverContext {
  folder: string;
  timeoutMs: number;
  /** What the sending end has to say when a file does not come. */
  explain?: () => Promise<string>;
}

function isNamed({ location }: ReceivedFile, name: string | RegExp): boolean {
  const decoded = percentDecoded(location);
  if (typeof name !== 'string') return decoded.search(name) >= 0;
  return location === name || `/${decoded}`.endsWith(name.startsWith('/') ? name : `/${name}`);
}

/** Resolves once the group is joined. */
export async function openReceiver(
  { address, port, tsi }: Bearer,
  { lossPercent, seed, onPacket }: ReceiverOptions,
  context: ReceiverContext,
): Promise<Receiver> {
  const reception = new Reception({
    outDir: mkdtempSync(join(context.folder, 'received-')),
    tsi,
    lossPercent,
    seed,
    envelopes: true,
  });
  const files: ReceivedFile[] = [];
  const envelopes: ReceivedFile[] = [];
  const fdts: string[] = [];
  const faults = new Set<string>();
  reception.on('file', (file) => {
    const list = file.contentType === CONTENT_TYPES.envelope ? envelopes : files;
    list.push({ ...file, bytes: readFileSync(file.path), atMs: Date.now() });
  });
  reception.on('fdt', ({ xml }) => fdts.push(xml));
  for (const event of ['failure', 'incomplete'] as const) {
    reception.on(event, ({ location = 'FDT', reason }: { location?: string; reason: string }) => {
      faults.add(`${location} (${reason})`);
    });
  }
  const socket = await listen({ address, port }, (payload) => {
    onPacket?.(payload);
    reception.push(payload, 'bearer', Date.now());
  });
  const seen = async (): Promise<string> => {
    const { datagrams, lost } = reception.counts;
    const sentences = [
      `${datagrams} packets came on ${address}:${port}, and ${lost} of them were dropped on purpose.`,
      `Files received: ${listed(files.map(({ location }) => location))}.`,
      faults.size > 0 && `Failed or incomplete: ${listed([...faults])}.`,
      await context.explain?.().catch((error: Error) => error.message),
    ];
    return sentences.filter(Boolean).join(' ');
  };
  return {
    files,
    envelopes,
    fdts,
    waitForFile: (name, { nth = 1, timeoutMs = context.timeoutMs } = {}) => {
      const what = `${nth > 1 ? `version ${nth} of ` : ''}the file ${String(name)}`;
      const look = (): ReceivedFile | undefined => {
        const found = files.filter((file) => isNamed(file, name)).at(nth - 1);
        if (found || reception.isOpen) return found;
        throw new Error(`The receiver was closed before ${what} came.`);
      };
      return waitFor(what, timeoutMs, look, seen);
    },
    close: async () => void (await Promise.all([socket.close(), reception.abort()])),
  };
}
