// The requests that the BM-SC makes of its callers: xMB's notifications (TS 29.116 8), and those of Nmbstf.
import { STATUS_EVENTS } from '@bmsc/model';
import { notificationSchema } from '@bmsc/xmb-format';
import { z } from 'zod';
import type { Schemas } from './schemas';

const statusNotificationSchema = z.object({
  reportList: z.object({
    eventReportList: z.array(
      z.object({
        eventType: z.enum(STATUS_EVENTS),
        timeStamp: z.string().describe('RFC 3339.'),
      }),
    ),
    notifyCorrelationId: z.string().optional(),
  }),
});

function webhook(operationId: string, summary: string, schema: object): object {
  return {
    post: {
      operationId,
      summary,
      security: [],
      requestBody: { required: true, content: { 'application/json': { schema } } },
      responses: { '2XX': { description: 'Taken. After any other answer it is sent again, and later ones wait.' } },
    },
  };
}

export function webhooksOf(schemas: Schemas): object {
  return {
    notification: webhook(
      'notify',
      "A notification, sent to the service's push-notification-url",
      schemas.answer(notificationSchema),
    ),
    nmbstfStatus: webhook(
      'nmbstfNotifyStatus',
      "An event of a distribution session, sent to the subscription's notifyUri",
      schemas.answer(statusNotificationSchema),
    ),
  };
}
