// Runs `bmsc receive`: reports each file, decides when to stop, and says whether all went well.
import type { ChannelSettings } from '@bmsc/loss-model';
import { FluteListener, type ReceivedFile, Reception, type ReceptionFailure, replayCapture } from '@bmsc/receiver';
import { describeSmallBuffer, describeSystemError, type Endpoint, formatEndpoint } from '@bmsc/udp';
import { DEFAULT_ENDPOINT } from '../arguments';
import { interruption } from '../interruption';
import { ProgressBar } from '../terminal/progress-bar';
import { formatBytes, printable } from '../terminal/text';

export interface ReceiveOptions {
  out: string;
  from?: Endpoint;
  tsi?: number;
  source?: string;
  interface?: string;
  receiveBuffer?: number;
  pcap?: string;
  count?: number;
  timeout?: number;
  channel: ChannelSettings;
  json?: boolean;
}

const PROGRESS_MS = 100;
const MAX_REMEMBERED_FAILURES = 10_000;

/** Prints what a reception reports, and keeps the score. */
class Report {
  files = 0;
  /** Locations that failed and have not arrived since. */
  readonly failed = new Set<string>();
  private readonly bar = new ProgressBar();
  private readonly redraw: NodeJS.Timeout;

  constructor(
    reception: Reception,
    private readonly json: boolean,
  ) {
    reception.on('file', (file) => this.showFile(file));
    reception.on('failure', (failure) => this.showFailure(failure));
    reception.on('incomplete', ({ location, reason }) => this.note(`${location}: closed by its sender, but ${reason}`));
    reception.on('warning', (message) => this.note(message));
    this.redraw = setInterval(() => {
      const { progress } = reception;
      if (progress) this.bar.update(progress.location, progress.receivedBytes, progress.totalBytes);
    }, PROGRESS_MS);
  }

  end(): void {
    clearInterval(this.redraw);
    this.bar.clear();
  }

  private showFile({ location, path, size, contentType, tsi, toi }: ReceivedFile): void {
    this.files++;
    this.failed.delete(location);
    this.bar.clear();
    if (this.json) console.log(JSON.stringify({ location, path, size, contentType, tsi, toi }));
    else console.log(printable(`${path}  ${formatBytes(size)}  ${contentType ?? ''}`.trimEnd()));
  }

  private showFailure({ location, tsi, reason }: ReceptionFailure): void {
    if (location !== undefined && this.failed.size < MAX_REMEMBERED_FAILURES) this.failed.add(location);
    this.note(`${location ?? `TSI ${tsi}`}: ${reason}`);
  }

  private note(text: string): void {
    this.bar.clear();
    console.error(printable(text));
  }
}

export async function receive(options: ReceiveOptions): Promise<void> {
  const { out: outDir, tsi, channel, source, pcap, count, timeout } = options;
  const common = { outDir, tsi, channel };
  const from = options.from ?? DEFAULT_ENDPOINT;
  const receiveBufferBytes = options.receiveBuffer && options.receiveBuffer * 1024;
  const reception =
    pcap === undefined
      ? await FluteListener.open({ ...common, ...from, source, interface: options.interface, receiveBufferBytes })
      : new Reception(common);
  const report = new Report(reception, options.json ?? false);

  let stop!: () => void;
  const stopped = new Promise<void>((resolve) => (stop = resolve));
  void interruption().then(stop);
  const abort = (): void => void reception.abort().finally(stop);
  reception.on('file', () => {
    if (report.files === count) abort();
  });
  let fault: Error | undefined;
  process.stdout.on('error', (error) => {
    fault ??= new Error(`Stopped, because standard output cannot be written: ${describeSystemError(error)}.`);
    abort();
  });
  const durationMs = timeout === undefined ? undefined : timeout * 1000;
  const timer = pcap === undefined && durationMs !== undefined ? setTimeout(stop, durationMs) : undefined;
  const advice = reception instanceof FluteListener && describeSmallBuffer(reception.receiveBufferBytes);
  if (advice) console.error(advice);
  if (pcap === undefined) {
    console.error(`Listening on ${formatEndpoint(from)} for ${tsi === undefined ? 'every TSI' : `TSI ${tsi}`}.`);
  } else {
    void replayCapture(pcap, reception, { destination: options.from, source, durationMs })
      .catch((error: Error) => (fault = error))
      .finally(stop);
  }

  await stopped;
  clearTimeout(timer);
  await reception.close();
  report.end();
  if (report.files === count) return;
  if (fault) throw fault;
  const shortfall = findShortfall(options, report, reception.counts);
  if (shortfall) throw new Error(shortfall);
}

function findShortfall(
  options: ReceiveOptions,
  { files, failed }: Report,
  counts: Reception['counts'],
): string | undefined {
  const { pcap, tsi, count } = options;
  if (counts.datagrams === 0 && pcap === undefined) {
    return `No packet came to ${formatEndpoint(options.from ?? DEFAULT_ENDPOINT)}; check --from, --interface and --source.`;
  }
  if (counts.packets === 0) {
    const wanted = `No FLUTE packet${tsi === undefined ? '' : ` with TSI ${tsi}`}`;
    const dropped = counts.lost > 0 ? `, of which the channel model dropped ${counts.lost}` : '';
    const hint = pcap === undefined ? '' : `; "bmsc inspect ${pcap}" lists its sessions`;
    return `${wanted} was among ${counts.datagrams} UDP datagrams${dropped}${hint}.`;
  }
  if (count !== undefined) return `Only ${files} of ${count} files arrived.`;
  if (failed.size > 0) return `${failed.size} of ${files + failed.size} files did not arrive.`;
  return files === 0 ? `${counts.packets} FLUTE packets came, but no usable FDT described a file.` : undefined;
}
