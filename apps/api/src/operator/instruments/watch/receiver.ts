// An MBMS client on one live service. It may ask no server, so what the bearer loses and FEC cannot restore stays lost.
import { randomUUID } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeBundle } from '@bmsc/announcement';
import { type MediaStreamingApi, MbmsClient, type ServiceStatus } from '@bmsc/client';
import type { Environment } from '@bmsc/runtime';
import type { Spool } from '@bmsc/spool';
import { announcedFragments, type Store } from '@bmsc/store';

const STORAGE_BYTES = 256 * 2 ** 20;

export interface Surroundings {
  store: Store;
  spool: Spool;
  environment: Environment;
}

export class Receiver {
  private readonly api: MediaStreamingApi;
  private readonly bundlePath: string;
  private revision = 0;
  private updating?: Promise<void>;

  private constructor(
    readonly client: MbmsClient,
    private readonly around: Surroundings,
    private readonly serviceId: number,
  ) {
    this.api = client.mediaStreaming();
    this.bundlePath = around.spool.draftPath(randomUUID());
  }

  static async start(around: Surroundings, serviceId: number): Promise<Receiver> {
    const { settings, log } = around.environment;
    const client = await MbmsClient.start({
      sach: false,
      unicast: 'none',
      interface: settings.interface,
      cacheDir: join(settings.dataDir, 'receivers'),
      storageLimitBytes: STORAGE_BYTES,
    });
    client.on('warning', (message) => log.info({ serviceId }, `The console's receiver: ${message}`));
    const receiver = new Receiver(client, around, serviceId);
    await receiver.api.registerStreamingApp({ appId: 'console', serviceClassList: ['*'] });
    return receiver;
  }

  get status(): ServiceStatus | undefined {
    return this.client.services().find(({ kind }) => kind === 'application');
  }

  /** Hands the client the service's announcement if that has changed, which works whoever announces the service. */
  update(): Promise<void> {
    return (this.updating ??= this.announce().finally(() => (this.updating = undefined)));
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.updating]);
    await this.client.close();
  }

  private async announce(): Promise<void> {
    const { api, bundlePath, serviceId } = this;
    const row = await this.around.store.announcements.findNewer(serviceId, this.revision);
    if (!row?.fragments.length) return;
    try {
      await writeFile(bundlePath, writeBundle(announcedFragments(row)).body, { mode: 0o600 });
      const { value, message } = await api.addSA(bundlePath);
      if (value !== 'SUCCESS') throw new Error(message);
    } finally {
      await rm(bundlePath, { force: true });
    }
    for (const service of await api.getStreamingServices()) await api.startStreamingService(service);
    this.revision = row.revision;
  }
}
