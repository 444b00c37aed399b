// What the operator sees of all providers at once.
import { SESSION_STATES, SESSION_TYPES, SYSTEMS } from '@bmsc/model';
import { z } from 'zod';
import { notificationSchema } from './notifications';
import { reportSummarySchema } from './reports';

const serviceHeading = z.object({
  id: z.int(),
  provider: z.string(),
  name: z.string().nullable().describe('The first of its service-names.'),
});

const sessionOutline = z.object({
  id: z.int(),
  label: z.string().nullable(),
  type: z.enum(SESSION_TYPES),
  state: z.enum(SESSION_STATES),
  paused: z.boolean(),
  start: z.int().describe('Unix seconds.'),
  stop: z.int().nullable(),
  address: z.string(),
  port: z.int(),
  'wire-kbps': z.int().describe('Of its bearer, which other sessions may share.'),
  loss: z.number().nullable().describe('Percent, as its own x-bmsc.channel sets it.'),
});
export type SessionOutline = z.output<typeof sessionOutline>;

export const serviceOutlineSchema = serviceHeading.extend({
  label: z.string().nullable(),
  system: z.enum(SYSTEMS),
  sessions: z.array(sessionOutline),
});
export type ServiceOutline = z.output<typeof serviceOutlineSchema>;

export const noticeSchema = notificationSchema.and(
  z.object({ service: serviceHeading.extend({ deleted: z.boolean() }), session: z.int().nullable() }),
);
export type NoticeView = z.output<typeof noticeSchema>;

export const serviceReportsSchema = reportSummarySchema.extend({ service: serviceHeading });
export type ServiceReports = z.output<typeof serviceReportsSchema>;
