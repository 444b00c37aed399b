// What a presentation needs of the client's core, which in turn holds the presentations.
import type { Directory } from '../core/directory';
import type { FileStore } from '../core/file-store';
import type { Subscriber, ServiceReception } from '../core/service-reception';
import type { Settings } from '../options';
import type { Unicast } from '../procedures/unicast';

export interface Host {
  readonly settings: Settings;
  readonly directory: Directory;
  readonly receptions: ReadonlyMap<string, ServiceReception>;
  readonly store: FileStore;
  readonly unicast: Unicast;
  readonly url: string;
  readonly isOpen: boolean;
  urlOf(serviceId: string, uri: string, origin?: string): string;
  follow(serviceId: string, subscriber: Subscriber): Promise<string[]>;
  unfollow(serviceId: string, subscriber: Subscriber): Promise<void>;
}
