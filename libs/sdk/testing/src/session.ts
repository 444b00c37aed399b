// A session in a lab, with a receiver that has heard its bearer from the start.
import type { Readable } from 'node:stream';
import type { SessionState } from '@bmsc/model';
import type {
  Id,
  Notification,
  NotificationName,
  PushOptions,
  Session,
  SessionUpdate,
  XmbClient,
} from '@bmsc/xmb-client';
import { waitFor, type WaitOptions } from './eventually';
import { describeNotifications, waitForNotification, type NotificationWaitOptions } from './notifications';
import type { Receiver } from './receiver';

export interface LabSession {
  readonly id: number;
  readonly serviceId: number;
  /** The resource as it was when the session had been made. */
  readonly resource: Session;
  readonly receiver: Receiver;
  get(this: void): Promise<Session>;
  update(this: void, properties: SessionUpdate): Promise<Session>;
  push(
    this: void,
    path: string,
    content: string | Uint8Array | Readable,
    options?: string | PushOptions,
  ): Promise<void>;
  /** Waits until the receiver has the file from the air. */
  waitForFile: Receiver['waitForFile'];
  waitForState(state: SessionState, options?: WaitOptions): Promise<Session>;
  /** Waits for a notification whose source is this session. */
  waitForNotification<Name extends NotificationName>(
    name: Name,
    options?: NotificationWaitOptions<Name>,
  ): Promise<Notification<Name>>;
}

export async function describeSession(xmb: XmbClient, serviceId: number, id: Id): Promise<string> {
  const { 'session-state': state, 'x-bmsc': own } = await xmb.getSession(serviceId, id);
  const lacks = own.missing?.length ? `, and lacks ${own.missing.join(', ')}` : '';
  return `Session ${id} is in the state "${state}"${lacks}. ${describeNotifications(await xmb.notifications(serviceId))}`;
}

export function labSession(
  lab: { readonly xmb: XmbClient; readonly timeoutMs: number },
  serviceId: number,
  resource: Session,
  receiver: Receiver,
): LabSession {
  const id = Number(resource.id);
  const get = (): Promise<Session> => lab.xmb.getSession(serviceId, id);
  return {
    id,
    serviceId,
    resource,
    receiver,
    get,
    update: (properties) => lab.xmb.updateSession(serviceId, id, properties),
    push: (path, content, options) => lab.xmb.push(resource, path, content, options),
    waitForFile: (name, options) => receiver.waitForFile(name, options),
    waitForState: (state, { timeoutMs = lab.timeoutMs } = {}) =>
      waitFor(
        `the state "${state}"`,
        timeoutMs,
        () => get().then((now) => (now['session-state'] === state ? now : undefined)),
        () => describeSession(lab.xmb, serviceId, id),
      ),
    waitForNotification: (name, { where = () => true, nth, timeoutMs = lab.timeoutMs } = {}) =>
      waitForNotification(lab.xmb, serviceId, name, {
        where: (information) => information.source === `${serviceId}:${id}` && where(information),
        nth,
        timeoutMs,
      }),
  };
}
