// The lab that a server process gives.
import { parseEndpoint, type Endpoint } from '@bmsc/udp';
import type {
  Connection,
  LabFile,
  Notification,
  NotificationName,
  Service,
  ServiceUpdate,
  SessionUpdate,
  XmbClient,
} from '@bmsc/xmb-client';
import { DEFAULT_TIMEOUT_MS } from './eventually';
import type { Lab, SessionOptions } from './lab';
import type { LabServer } from './lab-server';
import { waitForNotification, type NotificationWaitOptions } from './notifications';
import { openReceiver, type Bearer, type Receiver, type ReceiverContext, type ReceiverOptions } from './receiver';
import { describeSession, labSession, type LabSession } from './session';

/** How far off a session's start is put while its receiver joins. */
const HOLD_SECONDS = 60;
const SESSION_SECONDS = 3600;

export const nowSeconds = (): number => Math.floor(Date.now() / 1000);

export class ServedLab implements Lab {
  private readonly receivers: Receiver[] = [];
  private readonly serviceIds: number[] = [];
  private stopped: Promise<void> | undefined;

  constructor(
    private readonly server: LabServer,
    readonly timeoutMs = DEFAULT_TIMEOUT_MS,
  ) {}

  get xmb(): XmbClient {
    return this.server.xmb;
  }

  get operator(): Connection {
    return this.server.operator;
  }

  get access(): LabFile {
    return this.server.file;
  }

  get sach(): Endpoint {
    return parseEndpoint(this.access.sach);
  }

  get dataDir(): string {
    return this.server.dataDir;
  }

  get log(): string {
    return this.server.process.output.stderr;
  }

  async createService(properties?: ServiceUpdate): Promise<Service> {
    const service = await this.xmb.createService(properties);
    this.serviceIds.push(service.id);
    return service;
  }

  async createSession(properties: SessionUpdate = {}, options: SessionOptions = {}): Promise<LabSession> {
    const serviceId = options.serviceId ?? (await this.createService()).id;
    const start = properties['session-start'] ?? nowSeconds();
    const { 'session-stop': stop = start + SESSION_SECONDS } = properties;
    const held = { 'session-start': Math.max(start, nowSeconds()) + HOLD_SECONDS, 'session-stop': null };
    // A target time before that start would be told as missed, so such a list comes with the true start.
    const { 'file-list': list, ...files } = properties['files-session'] ?? {};
    const hasTargets = list?.some((entry) => entry['target-reception-completion-time'] !== undefined);
    const first = { ...properties, ...held, ...(hasTargets && { 'files-session': files }) };
    const { id, 'x-bmsc': own } = await this.xmb.createSession(serviceId, first);
    const receiver = await this.receive(own.bearer, options, () => describeSession(this.xmb, serviceId, id));
    const resource = await this.xmb.updateSession(serviceId, id, {
      'session-start': start,
      'session-stop': stop,
      ...(hasTargets && { 'files-session': { 'file-list': list } }),
    });
    return labSession(this, serviceId, resource, receiver);
  }

  createPushSession(properties: SessionUpdate = {}, options?: SessionOptions): Promise<LabSession> {
    const files = { 'ingest-mode': 'Push' as const, ...properties['files-session'] };
    return this.createSession({ ...properties, 'files-session': files }, options);
  }

  async receive(
    bearer: Bearer,
    options: ReceiverOptions = {},
    explain?: ReceiverContext['explain'],
  ): Promise<Receiver> {
    const context = { folder: this.server.folder, timeoutMs: this.timeoutMs, explain };
    const receiver = await openReceiver(bearer, options, context);
    this.receivers.push(receiver);
    return receiver;
  }

  waitForNotification<Name extends NotificationName>(
    serviceId: number,
    name: Name,
    { timeoutMs = this.timeoutMs, ...options }: NotificationWaitOptions<Name> = {},
  ): Promise<Notification<Name>> {
    return waitForNotification(this.xmb, serviceId, name, { ...options, timeoutMs });
  }

  async tidy(): Promise<void> {
    // The test may have deleted a service itself.
    const deleting = this.serviceIds.splice(0).map((id) => this.xmb.deleteService(id));
    await Promise.allSettled([...deleting, this.closeReceivers()]);
  }

  stop(): Promise<void> {
    return (this.stopped ??= this.closeReceivers().finally(() => this.server.dispose()));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  private async closeReceivers(): Promise<void> {
    await Promise.all(this.receivers.splice(0).map((receiver) => receiver.close()));
  }
}
