// Runs `bmsc client`: captures the announced file services, plays live ones on request, and reports what changes.
import { once } from 'node:events';
import type { FileDeliveryApi, MbmsClient } from '@bmsc/client';
import { OutputFolder } from '@bmsc/receiver';
import { formatEndpoint } from '@bmsc/udp';
import { interruption } from '../interruption';
import { ProgressBar } from '../terminal/progress-bar';
import { printable } from '../terminal/text';
import { forwardPacketServices } from './packet-services';
import { showProgress } from './progress';
import { type ReceiverOptions, withClient } from './receiver';

export interface RunOptions extends ReceiverOptions {
  port?: number;
  host?: string;
  storage?: string;
  cacheLimit: number;
  class?: string[];
  capture?: string;
  json?: boolean;
}

/** The capture of a withdrawn service goes on for this long, so that its last files can be repaired and reported. */
const WITHDRAWN_MS = 3_600_000;

export async function runClient(options: RunOptions): Promise<void> {
  const ended = Promise.race([interruption(), once(process.stdout, 'error')]);
  // It names the fault of a folder that cannot be written, now and not at the first file.
  if (options.storage) new OutputFolder(options.storage);
  await withClient(
    options,
    {
      httpPort: options.port,
      httpHost: options.host,
      storageLimitBytes: options.cacheLimit * 1e6,
      playOnRequest: options.class ?? ['*'],
    },
    async (client, channel) => {
      const bar = new ProgressBar();
      const watch = new Watch(client, options, bar);
      const sach = formatEndpoint(channel);
      watch.report('ready', { url: client.url, sach }, `${client.url}/services, announced on ${sach}`);
      const endProgress = showProgress(client, bar);
      try {
        await watch.start();
        await ended;
      } finally {
        endProgress();
      }
    },
  );
}

class Watch {
  private readonly api: FileDeliveryApi;
  private readonly classes: string[];
  /** The description of each service as it was last reported. */
  private known = new Map<string, string>();
  private readonly releases = new Map<string, NodeJS.Timeout>();
  private readonly captured = new Set<string>();

  constructor(
    private readonly client: MbmsClient,
    private readonly options: RunOptions,
    private readonly bar: ProgressBar,
  ) {
    this.api = client.fileDelivery();
    this.classes = options.class ?? ['*'];
  }

  async start(): Promise<void> {
    const warn = ({ errorMsg }: { errorMsg: string }): void => this.warn(errorMsg);
    this.client.on('warning', (message) => this.warn(message));
    await this.api.registerFdApp(
      { appId: 'bmsc client', serviceClassList: this.classes, locationPath: this.options.storage },
      {
        fileAvailable: (file) => this.report('file', file, `${file.fileUri}  ${file.fileLocation}`),
        fileDownloadFailure: (failure) => this.report('failure', failure, `${failure.fileUri}  ${failure.errorMsg}`),
        insufficientStorage: ({ serviceId, fileUri, errorMsg }) =>
          this.report('failure', { serviceId, fileUri, errorMsg }, errorMsg),
        inaccessibleLocation: warn,
      },
    );
    this.client.on('playback', (serviceId) => this.reportPlayback(serviceId));
    this.client.on('announcement', () => this.compare());
    this.compare();
    await forwardPacketServices(this.client, this.classes, this);
  }

  report(event: string, details: object, text: string): void {
    this.bar.clear();
    console.log(this.options.json ? JSON.stringify({ event, ...details }) : printable(`${event.padEnd(16)}${text}`));
  }

  private reportPlayback(serviceId: string): void {
    const playback = this.client.services().find((service) => service.serviceId === serviceId)?.playback;
    const details: Record<string, string> = playback ?? { state: 'stopped' };
    this.report('playback', { serviceId, ...details }, [serviceId, ...Object.values(details)].join('  '));
  }

  warn(message: string): void {
    this.bar.clear();
    console.error(printable(message));
  }

  private compare(): void {
    const earlier = this.known;
    this.known = new Map();
    for (const status of this.client.services()) {
      const service = { ...status, files: undefined, sdpUri: undefined, playback: undefined, unicast: undefined };
      const { serviceId, serviceClass, serviceNameList, kind } = service;
      if (!this.classes.includes('*') && !this.classes.includes(serviceClass)) continue;
      const description = JSON.stringify(service);
      this.known.set(serviceId, description);
      this.capture(serviceId, kind === 'files');
      if (description === earlier.get(serviceId)) continue;
      const urls = service.serviceFormatList?.map(({ manifestUri }) => manifestUri) ?? [];
      const text = [serviceId, kind, serviceClass, ...serviceNameList.map(({ name }) => name), ...urls]
        .filter(Boolean)
        .join('  ');
      this.report(earlier.has(serviceId) ? 'service-changed' : 'service-added', service, text);
    }
    for (const serviceId of earlier.keys()) {
      if (this.known.has(serviceId)) continue;
      this.releaseLater(serviceId);
      this.report('service-removed', { serviceId }, serviceId);
    }
  }

  private releaseLater(serviceId: string): void {
    this.releases.set(serviceId, setTimeout(() => this.capture(serviceId, false), WITHDRAWN_MS).unref());
  }

  private capture(serviceId: string, wanted: boolean): void {
    clearTimeout(this.releases.get(serviceId));
    this.releases.delete(serviceId);
    if (wanted === this.captured.has(serviceId)) return;
    const request = { serviceId, fileUri: this.options.capture };
    const warn = ({ message }: Error): void => this.warn(message);
    if (wanted) {
      this.captured.add(serviceId);
      this.api.startFdCapture(request).then(() => this.report('capturing', { serviceId }, serviceId), warn);
    } else {
      this.captured.delete(serviceId);
      this.api.stopFdCapture(request).catch(warn);
    }
  }
}
