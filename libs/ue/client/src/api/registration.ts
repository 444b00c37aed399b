// An application's registration with one of the three APIs: its class filter, and the service list that follows.
import type { EventEmitter } from 'node:events';
import type { ReceivedService } from '@bmsc/announcement';
import type { Core } from '../core/core';
import { admits, isClassList } from '../core/service-classes';
import { MbmsError } from '../error';
import type { ServiceInfo } from './service-info';

export interface RegisterAppData {
  appId: string;
  /** `''` stands for the services without a class, and `'*'` for all. */
  serviceClassList: string[];
  /** Accepted, and not used. */
  platformSpecificAppContext?: unknown;
}

export interface RegisterResponse {
  value:
    'REGISTER_SUCCESS' | 'FAILED_LTE_EMBMS_SERVICE_UNAVAILABLE' | 'MISSING_PARAMETER' | 'NON_SUPPORTED_SERVICE_TYPE';
  message: string;
}

/** The `callBack` of a registration: a function for any of the API's events. */
export type Callbacks<Events> = {
  [Name in keyof Events]?: Events[Name] extends unknown[] ? (...args: Events[Name]) => void : never;
};

/** The version of all three APIs (TS 26.347 6.2.2.3). */
export const API_VERSION = '1.0';

/** Runs a method's body at once. What it throws becomes a rejection. */
export function promised<Result>(body: () => Result): Promise<Result> {
  return new Promise((resolve) => resolve(body()));
}

const CLASS_LIST_FAULT = `serviceClassList must be a list of strings, such as [''] or ['*'].`;

export class Registration<Info extends ServiceInfo> {
  private classes: string[] | undefined;
  private callbacks: Record<string, unknown> = {};
  /** The list as the application was last told of it. */
  private told = '';

  /** `describe` gives nothing for a service that belongs to another API. */
  constructor(
    private readonly core: Core,
    private readonly api: Pick<EventEmitter, 'emit'>,
    private readonly listEvent: string,
    private readonly describe: (service: ReceivedService) => Info | undefined,
  ) {}

  get isOpen(): boolean {
    return this.classes !== undefined && this.core.isOpen;
  }

  /** Why the registration cannot succeed, if so. */
  refusal(data: Partial<RegisterAppData> | undefined): RegisterResponse | undefined {
    if (!this.core.isOpen) return { value: 'FAILED_LTE_EMBMS_SERVICE_UNAVAILABLE', message: 'The client is closed.' };
    if (typeof data?.appId !== 'string' || !data.appId)
      return { value: 'MISSING_PARAMETER', message: 'appId must be a string that is not empty.' };
    return isClassList(data.serviceClassList) ? undefined : { value: 'MISSING_PARAMETER', message: CLASS_LIST_FAULT };
  }

  open({ serviceClassList }: RegisterAppData, callbacks: object): RegisterResponse {
    this.close();
    this.classes = [...serviceClassList];
    this.callbacks = callbacks as Record<string, unknown>;
    this.told = JSON.stringify(this.services());
    this.core.directory.on('change', this.compare);
    return { value: 'REGISTER_SUCCESS', message: '' };
  }

  close(): void {
    this.classes = undefined;
    this.callbacks = {};
    this.core.directory.off('change', this.compare);
  }

  require(): void {
    if (this.isOpen) return;
    throw new MbmsError(
      'NO_VALID_REGISTRATION',
      this.core.isOpen ? 'The application must register first.' : 'The client is closed.',
    );
  }

  setClasses(serviceClassList: string[]): void {
    this.require();
    if (!isClassList(serviceClassList)) throw new MbmsError('MISSING_PARAMETER', CLASS_LIST_FAULT);
    this.classes = [...serviceClassList];
    this.told = '';
    this.compare();
  }

  services(): Info[] {
    this.require();
    return [...this.core.directory.services.keys()].flatMap((serviceId) => this.service(serviceId) ?? []);
  }

  service(serviceId: string): Info | undefined {
    const service = this.core.directory.services.get(serviceId);
    return service && admits(this.classes ?? [], service) ? this.describe(service) : undefined;
  }

  /** Later, so that an application's code never runs in the middle of a packet. */
  notify(event: string, args: unknown[] = [], callbacks: object = this.callbacks): void {
    queueMicrotask(() => {
      const callback = (callbacks as Record<string, unknown>)[event];
      if (typeof callback === 'function') callback.apply(callbacks, args);
      this.api.emit(event, ...args);
    });
  }

  /** Tells the application if its list has changed. */
  readonly compare = (): void => {
    const list = this.isOpen ? JSON.stringify(this.services()) : this.told;
    if (list !== this.told) this.notify(this.listEvent);
    this.told = list;
  };
}
