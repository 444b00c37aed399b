// A BM-SC for a test: what its author sees of it.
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
import type { NotificationWaitOptions } from './notifications';
import type { Bearer, Receiver, ReceiverOptions } from './receiver';
import type { LabSession } from './session';

export interface SessionOptions extends ReceiverOptions {
  /** A new service is made without it. */
  serviceId?: number;
}

export interface Lab {
  /** A client of the provider `lab`. */
  readonly xmb: XmbClient;
  /** The operator's API; paths start below /operator/v1. */
  readonly operator: Connection;
  /** The URLs, the tokens and the path of the authority's certificate, for the program under test. */
  readonly access: LabFile;
  /** The announcement channel, as `MbmsClient.start` takes it. */
  readonly sach: { address: string; port: number };
  /** For the `--data-dir` of commands. */
  readonly dataDir: string;
  /** What the BM-SC has logged. */
  readonly log: string;
  createService(properties?: ServiceUpdate): Promise<Service>;
  /** Unless it names a start, the session starts as soon as its receiver listens. */
  createSession(properties?: SessionUpdate, options?: SessionOptions): Promise<LabSession>;
  /** A Files session in Push mode. */
  createPushSession(properties?: SessionUpdate, options?: SessionOptions): Promise<LabSession>;
  /** A receiver on any FLUTE bearer, such as that of a session which the program under test has made. */
  receive(bearer: Bearer, options?: ReceiverOptions): Promise<Receiver>;
  /** Those that came before the call count too. */
  waitForNotification<Name extends NotificationName>(
    serviceId: number,
    name: Name,
    options?: NotificationWaitOptions<Name>,
  ): Promise<Notification<Name>>;
  /** Closes the receivers, and deletes the services that these methods have made. */
  tidy(): Promise<void>;
  /** Leaves no process and no folder. It may be called again. */
  stop(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}
