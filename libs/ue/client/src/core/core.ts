// What the client's APIs share: the directory of services, one reception for each service, the storage and the clock.
import { mkdirSync, mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { Random } from '@bmsc/loss-model';
import { describeSystemError } from '@bmsc/udp';
import { Presentations } from '../live/presentations';
import type { Settings } from '../options';
import { PacketRadio } from '../packets/packet-radio';
import { PacketReports } from '../packets/packet-reports';
import type { Receiver } from '../procedures/receiver';
import { ServiceProcedures } from '../procedures/service-procedures';
import { Unicast } from '../procedures/unicast';
import { Metrics } from '../reports/metrics';
import { contentPath } from './content-path';
import { Directory } from './directory';
import { Discovery } from './discovery';
import { FileStore } from './file-store';
import { Radio } from './radio';
import { type Subscriber, ServiceReception } from './service-reception';

const TICK_MS = 500;
/** Apart from the streams of the channel model. */
const PROCEDURES_STREAM = 100;

export class Core {
  readonly directory: Directory;
  readonly receptions = new Map<string, ServiceReception>();
  readonly store: FileStore;
  readonly radio: Radio;
  readonly packetRadio: PacketRadio;
  readonly packetReports = new PacketReports((serviceId) => this.receiverOf(serviceId));
  readonly discovery: Discovery;
  readonly unicast: Unicast;
  readonly metrics = new Metrics();
  readonly live: Presentations = new Presentations(this);
  /** Of the HTTP interface, once it listens. */
  url = '';
  isOpen = true;
  private readonly random: Random;
  private readonly ticker: NodeJS.Timeout;

  constructor(
    readonly settings: Settings,
    warn: (message: string) => void,
  ) {
    this.directory = new Directory(settings);
    this.store = new FileStore(makeFolder(settings.cacheDir), settings.storageLimitBytes, settings.availabilitySeconds);
    this.radio = new Radio(settings, this.store.folder, warn);
    this.unicast = new Unicast(settings.unicast, warn);
    this.random = new Random(settings.seed, PROCEDURES_STREAM);
    this.packetRadio = new PacketRadio(settings, this.radio);
    this.discovery = new Discovery(settings.sach, this.directory, this.radio, this.unicast);
    this.directory.on('change', () => void this.tuneAll());
    this.ticker = setInterval(() => {
      this.store.expire(Date.now());
      this.directory.advance(Date.now() / 1000);
      this.packetReports.advance(this.directory.services, Date.now());
      void this.discovery.tune();
      void this.tuneAll();
    }, TICK_MS);
  }

  urlOf(serviceId: string, uri: string, origin = this.url): string {
    return origin + contentPath(serviceId, uri);
  }

  /**
   * Adds a subscriber, or takes note that its wishes have changed. It stays when the service is withdrawn, in case that
   * comes back. Resolves once the bearers are joined, with the faults of those that could not be.
   */
  follow(serviceId: string, subscriber: Subscriber): Promise<string[]> {
    const reception = this.receptions.get(serviceId) ?? this.receive(serviceId);
    this.receptions.set(serviceId, reception);
    reception.subscribers.add(subscriber);
    reception.reconsider();
    return this.tune(serviceId, reception);
  }

  async unfollow(serviceId: string, subscriber: Subscriber): Promise<void> {
    const reception = this.receptions.get(serviceId);
    if (!reception?.subscribers.delete(subscriber)) return;
    reception.reconsider();
    await this.tune(serviceId, reception);
  }

  async close(): Promise<void> {
    this.isOpen = false;
    clearInterval(this.ticker);
    this.packetReports.close(Date.now());
    await Promise.all([this.live.close(), this.discovery.close(), this.packetRadio.close(), this.tuneAll()]);
    await Promise.all([this.radio.close(), this.unicast.close()]);
    await rm(this.store.folder, { recursive: true, force: true });
  }

  private receiverOf(serviceId: string): Receiver {
    const { settings, unicast, random } = this;
    return { serviceId, settings, unicast, random };
  }

  private receive(serviceId: string): ServiceReception {
    const procedures = new ServiceProcedures(this.receiverOf(serviceId), this.metrics);
    return new ServiceReception(serviceId, this.directory, this.store, this.radio, procedures);
  }

  private async tuneAll(): Promise<void> {
    await Promise.all([...this.receptions].map(([serviceId, reception]) => this.tune(serviceId, reception)));
  }

  private async tune(serviceId: string, reception: ServiceReception): Promise<string[]> {
    const wasUnused = reception.subscribers.size === 0;
    const faults = await reception.tune(this.directory.services.get(serviceId), this.isOpen);
    const isDone = reception.subscribers.size === 0 && !reception.procedures.owesReports;
    if (wasUnused && isDone && this.receptions.get(serviceId) === reception) {
      this.receptions.delete(serviceId);
    }
    return faults;
  }
}

function makeFolder(parent: string): string {
  try {
    mkdirSync(parent, { recursive: true });
    return mkdtempSync(join(resolve(parent), 'bmsc-client-'));
  } catch (cause) {
    throw new Error(`Cannot write to the folder ${parent}: ${describeSystemError(cause)}.`, { cause });
  }
}
