// An MBMS client: one receiver, shared by any number of applications.
import { EventEmitter, setMaxListeners } from 'node:events';
import type { Server } from 'node:http';
import { MediaStreamingApi } from './api/media-streaming';
import { Core } from './core/core';
import type { Application } from './files/application';
import { FileDeliveryApi } from './files/file-delivery';
import { startHttp } from './http/server';
import { type ServiceStatus, serviceStatuses } from './http/status';
import { type ClientOptions, settingsOf } from './options';
import { PacketDeliveryApi } from './packets/packet-delivery';
import { type GetOptions, getResource, type Resource } from './url/url-handler';

export interface ClientEvents {
  /** An announcement was read, or time has changed what it says. */
  announcement: [];
  /** A DASH or HLS service has started, stopped or stalled, or has changed between broadcast and unicast. */
  playback: [serviceId: string];
  /** Something from the network could not be used, a bearer could not be joined, or the system dropped packets. The client goes on. */
  warning: [message: string];
}

export class MbmsClient extends EventEmitter<ClientEvents> {
  private readonly core: Core;
  private readonly applications = new Map<string, Application>();
  private readonly closing = new AbortController();
  private server: Server | undefined;
  private closed: Promise<void> | undefined;

  /** Resolves once the HTTP interface listens and the announcement channel is joined. */
  static async start(options: ClientOptions = {}): Promise<MbmsClient> {
    const client = new MbmsClient(options);
    try {
      ({ url: client.core.url, server: client.server } = await startHttp(client.core));
      await client.core.radio.open();
      const [fault] = await client.core.discovery.tune();
      if (fault) throw new Error(fault);
      return client;
    } catch (error) {
      await client.close();
      throw error;
    }
  }

  private constructor(options: ClientOptions) {
    super();
    setMaxListeners(0, this.closing.signal);
    this.core = new Core(settingsOf(options), (message) => queueMicrotask(() => this.emit('warning', message)));
    this.core.directory.on('change', () => queueMicrotask(() => this.emit('announcement')));
    this.core.live.on('playback', (serviceId) => queueMicrotask(() => this.emit('playback', serviceId)));
  }

  /** Of the HTTP interface, without a slash at its end. */
  get url(): string {
    return this.core.url;
  }

  /** What the system grants the socket of a bearer, once one is joined. */
  get receiveBufferBytes(): number | undefined {
    return this.core.radio.receiveBufferBytes;
  }

  /** On all bearers so far. `dropped` are those that the channel model took. */
  get packets(): { received: number; dropped: number } {
    const [files, flows] = [this.core.radio.packets, this.core.packetRadio.packets];
    return { received: files.received + flows.received, dropped: files.dropped + flows.dropped };
  }

  /** Each call gives an interface for one more application. */
  fileDelivery(): FileDeliveryApi {
    return new FileDeliveryApi(this.core, this.applications);
  }

  mediaStreaming(): MediaStreamingApi {
    return new MediaStreamingApi(this.core);
  }

  packetDelivery(): PacketDeliveryApi {
    return new PacketDeliveryApi(this.core);
  }

  /** Every announced service, with the files that the client holds or is receiving. */
  services(): ServiceStatus[] {
    return serviceStatuses(this.core);
  }

  /** Waits for the resource that an `mbms://` URL names. */
  get(url: string, options: GetOptions = {}): Promise<Resource> {
    return getResource(this.core, url, options, this.closing.signal);
  }

  /** Leaves all bearers, and removes the client's own files. */
  close(): Promise<void> {
    return (this.closed ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    this.closing.abort();
    this.core.isOpen = false;
    this.server?.close().closeAllConnections();
    await Promise.all([...this.applications.values()].map((application) => application.end()));
    await this.core.close();
  }
}
