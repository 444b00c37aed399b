// What `bmsc send` prints: progress on standard error, and the result on standard output.
import { formatEndpoint } from '@bmsc/udp';
import { ProgressBar } from '../terminal/progress-bar';
import { SCHEME_NAMES } from '../terminal/scheme-names';
import { formatBytes, printable } from '../terminal/text';
import type { Item, Watcher } from './broadcast';
import type { SendOptions, SendPlan } from './plan';

export class SendReport implements Watcher {
  private readonly bar = new ProgressBar();
  private announced = false;

  constructor(
    private readonly items: Item[],
    private readonly plan: SendPlan,
    private readonly options: SendOptions,
  ) {}

  progress({ file, object, roundsSent }: Item, sentBytes: number): void {
    if (!this.announced && !this.options.json) console.error(this.heading());
    this.announced = true;
    const { repeat } = this.options;
    this.bar.update(repeat > 1 ? `${file} (${roundsSent + 1} of ${repeat})` : file, sentBytes, object.transferLength);
  }

  done({ file, object, failure }: Item): void {
    if (this.options.json || failure !== undefined) return;
    this.clear();
    const packed = object.contentEncoding ? `, ${formatBytes(object.transferLength)} with gzip` : '';
    const size = formatBytes(object.contentLength) + packed;
    console.log(`sent ${printable(file)} (${size}) as ${object.contentLocation}, TOI ${object.toi}`);
  }

  clear(): void {
    this.bar.clear();
  }

  /** Throws if a file failed. */
  finish(): void {
    if (this.options.json) console.log(JSON.stringify(this.result(), null, 2));
    const failed = this.items.filter((item) => item.failure !== undefined);
    if (failed.length === 0) return;
    const others = failed.slice(1).map((item) => item.file);
    const more = others.length > 0 ? ` Also not sent: ${others.join(', ')}.` : '';
    throw new Error(printable(`${failed[0].file} was not sent. ${failed[0].failure}${more}`));
  }

  private heading(): string {
    const { to, tsi, rate, pcap } = this.options;
    const { fec, source } = this.plan;
    const coding =
      fec.scheme === 'none' ? 'no FEC' : `${SCHEME_NAMES[fec.scheme]} with ${fec.redundancyPercent} % redundancy`;
    const speed = rate === 'max' ? 'unpaced' : `${rate} kbit/s`;
    const action = pcap === undefined ? 'Sending' : `Writing ${printable(pcap)}:`;
    return `${action} from ${source} to ${formatEndpoint(to)}, TSI ${tsi}, ${speed}, ${coding}`;
  }

  private result(): object {
    const { to, tsi, profile, rate, repeat, pcap } = this.options;
    const { source, fec, wireRateKbps } = this.plan;
    const files = this.items.map(({ file, object, failure }) => ({
      file,
      ...object,
      status: failure === undefined ? 'sent' : 'failed',
      reason: failure,
    }));
    return { source, ...to, tsi, profile, fec, rateKbps: rate, wireRateKbps, repeat, pcap, files };
  }
}
