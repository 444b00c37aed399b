// What the operator's instruments show of a bearer.
import { z } from 'zod';
import { SESSION_STATES } from '../sessions/state';

export const bearerSchema = z.object({
  id: z.int(),
  provider: z.string(),
  address: z.string(),
  port: z.int(),
  tmgi: z.string(),
  sais: z.array(z.int()),
  'payload-kbps': z.int(),
  'wire-kbps': z.int().describe('With IP headers and FEC.'),
  'booked-kbps': z.int().describe("What it takes of an area's capacity: the GBR, or else the wire rate."),
  held: z.boolean().describe('Whether a sender holds its lease.'),
  sessions: z.array(
    z.object({
      id: z.int(),
      'service-res-id': z.int(),
      tsi: z.int(),
      'session-state': z.enum(SESSION_STATES),
      'session-start': z.int(),
      'session-stop': z.int().nullable(),
    }),
  ),
});

const byKind = z.object({
  source: z.int(),
  repair: z.int(),
  fdt: z.int(),
  lost: z.int().describe('The part of the other three that the channel model dropped.'),
});

const fileOnAir = z.object({ location: z.string(), toi: z.int(), 'sent-bytes': z.int(), 'total-bytes': z.int() });

export const sampleSchema = z.object({
  bearer: z.int().describe('0 is the announcement channel.'),
  time: z.int().describe('The Unix second at which the sample ends.'),
  'duration-ms': z.int(),
  'wire-kbps': z.number().describe('The set rate.'),
  packets: byKind,
  bytes: byKind.describe('Of whole IP packets.'),
  dropped: z.object({ overflow: z.int(), invalid: z.int(), discarded: z.int() }),
  'queued-packets': z.int(),
  'lateness-ms': z.number().describe('The longest that a packet waited beyond its time.'),
  flows: z
    .array(z.object({ session: z.int(), 'fdt-instance': z.int(), file: fileOnAir.optional() }))
    .describe('The FLUTE sessions, each with the file that is on air or was last.'),
});

export const documentsSchema = z.object({
  fdts: z.array(z.object({ session: z.int(), instance: z.int(), text: z.string() })),
  sdps: z.array(z.object({ session: z.int(), text: z.string() })),
  announcement: z
    .array(
      z.object({
        'service-res-id': z.int(),
        location: z.string(),
        'content-type': z.string(),
        version: z.int(),
        text: z.string(),
      }),
    )
    .describe("The fragments of the bearer's services that are text."),
});

export const viewerSchema = z.object({
  id: z.string(),
  session: z.int(),
  state: z.enum(['starting', 'playing', 'stalled']),
  reason: z.string().optional().describe('Why it has stalled.'),
  manifests: z.array(z.object({ 'mime-type': z.string(), path: z.string() })),
  packets: z.int().describe('Received since the first viewer of this session came.'),
  objects: z.object({ received: z.int(), incomplete: z.int() }).describe('Of those that the receiver holds now.'),
});

export type BearerView = z.output<typeof bearerSchema>;
export type BearerSample = z.output<typeof sampleSchema>;
export type BearerDocuments = z.output<typeof documentsSchema>;
export type ViewerView = z.output<typeof viewerSchema>;
