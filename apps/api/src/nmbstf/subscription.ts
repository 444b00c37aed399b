// The JSON of a status subscription (TS 29.581).
import { field, readOnly, resource, STATUS_EVENTS, unixTime, type Subscription } from '@bmsc/model';
import { z } from 'zod';

const { choice, httpUrl, list, text, wanted } = field;

const eventList = list(choice(STATUS_EVENTS), 16).refine((events) => events.length > 0, 'must name an event');

export const subscriptionSchema = resource({
  nfcInstanceId: z.guid(wanted('a UUID')).optional().describe('Names the consumer when it cannot be notified.'),
  eventList,
  notifyUri: httpUrl(),
  notifyCorrelationId: text(1024).optional(),
  expiryTime: unixTime()
    .refine((seconds) => seconds < 253_402_300_800, 'lies too far in the future')
    .optional()
    .describe('RFC 3339 text. Without it the subscription lasts as long as the session.'),
  distSessionSubscUri: readOnly(z.string(), 'The URL of the subscription.'),
});

export const subscribeSchema = resource({ subscription: subscriptionSchema });

export const subscriptionViewSchema = z.object({
  eventList: z.array(z.enum(STATUS_EVENTS)),
  expiryTime: z.string().optional(),
  distSessionSubscUri: z.string(),
});
export type SubscriptionView = z.output<typeof subscriptionViewSchema>;

/** With the write-only properties, as a patch sees it. */
export function fromSubscription(
  subscription: Subscription,
): Omit<Subscription, 'expiryTime'> & { expiryTime?: string } {
  const { expiryTime: seconds } = subscription;
  const expiryTime = seconds === undefined ? undefined : new Date(seconds * 1000).toISOString().replace('.000', '');
  return { ...subscription, expiryTime };
}

export function showSubscription(subscription: Subscription, distSessionSubscUri: string): SubscriptionView {
  const { eventList, expiryTime } = fromSubscription(subscription);
  return { eventList, expiryTime, distSessionSubscUri };
}
