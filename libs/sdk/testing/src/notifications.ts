// Waits for a provider's notifications, and lists them for a message.
import type { LongPoll, Notification, NotificationName, XmbClient } from '@bmsc/xmb-client';
import { listed, waitFor, type WaitOptions } from './eventually';

const POLL_SECONDS = 20;
const MAX_TIMER_MS = 2 ** 31 - 1;

export interface NotificationWaitOptions<Name extends NotificationName> extends WaitOptions {
  /** Only those count whose `message-information` passes. */
  where?: (information: Notification<Name>['message-information']) => boolean;
  /** 2 waits for the second. */
  nth?: number;
}

export function describeNotifications(notifications: Notification[]): string {
  const names = notifications.map(({ 'message-name': name, 'message-information': information }) => {
    const keys: Partial<Record<string, string>> = information;
    const details = [keys['to-state'], keys['file-url'], keys.reason].filter(Boolean);
    return details.length > 0 ? `${name} (${details.join(': ')})` : name;
  });
  return `Notifications: ${listed(names)}.`;
}

/** Those that came before the call count too. */
export function waitForNotification<Name extends NotificationName>(
  xmb: XmbClient,
  serviceId: number,
  name: Name,
  { where = () => true, nth = 1, timeoutMs }: NotificationWaitOptions<Name> & Required<WaitOptions>,
): Promise<Notification<Name>> {
  const all: Notification[] = [];
  const signal = AbortSignal.timeout(Math.min(Math.ceil(Math.max(timeoutMs, 0)), MAX_TIMER_MS));
  let poll: LongPoll = {};
  const look = async (): Promise<Notification<Name> | undefined> => {
    try {
      all.push(...(await xmb.notifications(serviceId, all.at(-1)?.id, poll)));
    } catch (error) {
      if (!poll.signal?.aborted) throw error;
    }
    // The first look is never cut short, so that even the shortest wait finds what has come.
    poll = { waitSeconds: POLL_SECONDS, signal };
    const named = all.filter((entry) => entry['message-name'] === name) as Notification<Name>[];
    const passes = where as (information: Notification['message-information']) => boolean;
    return named.filter((entry) => passes(entry['message-information'])).at(nth - 1);
  };
  const what = `${name}${nth > 1 ? ` number ${nth}` : ''} of service ${serviceId}`;
  return waitFor(what, timeoutMs, look, () => describeNotifications(all));
}
