// What the Media Streaming and the Packet Delivery API have in common (TS 26.347 6.3 and 6.4).
import { EventEmitter } from 'node:events';
import type { ReceivedService } from '@bmsc/announcement';
import type { Core } from '../core/core';
import type { AddSAResponse } from '../core/discovery';
import { API_VERSION, Registration } from './registration';
import type { ServiceInfo } from './service-info';

export abstract class ServiceApi<
  Info extends ServiceInfo,
  Events extends Record<keyof Events, unknown[]>,
> extends EventEmitter<Events> {
  protected readonly registration: Registration<Info>;

  constructor(
    protected readonly core: Core,
    listEvent: keyof Events & string,
  ) {
    super();
    this.registration = new Registration(core, this, listEvent, (service) => this.describe(service));
  }

  getVersion(): Promise<string> {
    return Promise.resolve(API_VERSION);
  }

  /** Takes a path, or a URL of the scheme file, http or https. */
  async addSA(saFileLocation: string, mimeType?: string): Promise<AddSAResponse> {
    this.registration.require();
    const response = await this.core.discovery.answerAddSA(saFileLocation, mimeType);
    this.registration.notify('addSAResponse', [response]);
    return response;
  }

  /** Gives nothing for a service that belongs to another API. */
  protected abstract describe(service: ReceivedService): Info | undefined;
}
