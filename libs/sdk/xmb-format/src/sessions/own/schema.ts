// A session's `x-bmsc`: all that the specifications leave to the operator.
import {
  alwaysShown,
  FEC_SCHEMES,
  field,
  MAX_RATE_KBPS,
  MAX_REDUNDANCY_PERCENT,
  readOnly,
  resource,
} from '@bmsc/model';
import { z } from 'zod';
import { IGNORED } from '../../services/schema';
import { pushedFileSchema, SHOWN_STATUSES } from '../file-list';
import { channelSchema } from './channel';
import { mbsSchema } from './mbs';
import { onDemandSchema } from './on-demand';
import { receptionReportingSchema, repairSchema } from './procedures';
import { cachingSchema, filterSchema } from './reception';
import { scheduleProperties } from './schedule';
import { transcodeSchema } from './transcode';

const { choice, flag, groupAddress, hostAddress, integer, label, list, text, wanted } = field;

const ALWAYS = { alwaysShown: true };

const tmgi = text(20)
  .trim()
  .toUpperCase()
  .regex(/^[\dA-F]{6}\d\d[\dF]\d{3}$/, wanted('12 hex digits: the service id, then the PLMN, as in "10000100F110"'));

const bearer = resource({
  address: groupAddress().optional().meta(ALWAYS),
  port: integer(1, 65_535).optional().meta(ALWAYS),
  tsi: integer(0, 65_535).optional(),
  tmgi: tmgi.optional().meta(ALWAYS),
  source: alwaysShown(z.string(), 'The source address of the packets.'),
  bitrate: alwaysShown(z.int(), 'kbit/s on the wire, with IP headers and FEC.'),
});

const packetIngest = resource({
  security: choice(['dtls', 'none']).default('dtls').describe('"none" is plain UDP, and needs an entitlement.'),
  sender: resource({ address: hostAddress(), port: integer(1, 65_535).optional() })
    .optional()
    .describe('Plain UDP is taken from this sender only.'),
  group: resource({ address: groupAddress(), port: integer(1, 65_535) })
    .optional()
    .describe('A multicast group that the BM-SC joins, in place of ports of its own.'),
  host: alwaysShown(z.string(), 'Where to send.'),
  ports: alwaysShown(z.array(z.int()), 'One UDP port for each flow, in the order of the flows.'),
});

export const ownProperties = resource({
  label: label(),
  bearer: bearer.prefault({}),
  sdp: readOnly(z.string(), 'The session description.'),
  fec: resource({
    scheme: choice(FEC_SCHEMES).optional().meta(ALWAYS),
    redundancy: integer(0, MAX_REDUNDANCY_PERCENT, 'percent').optional().meta(ALWAYS),
  }).prefault({}),
  'no-code-block-symbols': integer(1, 65_535)
    .optional()
    .describe('Cuts files without FEC into blocks of so many symbols.'),
  profile: choice(['3gpp', '5g-mag']).optional().meta(ALWAYS),
  'content-encoding': choice(['identity', 'gzip']).default('identity'),
  channel: channelSchema.optional().describe('Loss, delay and other impairments. May be changed on air.'),
  repair: repairSchema.optional().meta(ALWAYS),
  'reception-reporting': receptionReportingSchema.optional().meta(ALWAYS),
  outputs: list(text(64).trim(), 16)
    .refine((names) => names.length > 0, 'must name an output; null gives the default ones')
    .optional()
    .describe("Names from the operator's configuration."),
  tunnels: list(resource({ address: hostAddress(), port: integer(1, 65_535) }), 4)
    .optional()
    .describe('Hosts of yours that take each whole IP packet in UDP, in place of the default outputs.'),
  'max-wire-bitrate': integer(1, MAX_RATE_KBPS, 'kbit/s')
    .optional()
    .describe('With IP headers and FEC. The payload gets what these leave.'),
  'alternative-tmgis': list(tmgi, 16).optional().describe('Under which other PLMNs carry the session too.'),
  'untyped-playlists': flag().optional().describe('HLS playlists are application/octet-stream in the FDT, for GPAC.'),
  dscp: integer(0, 63).optional().describe("In place of the QCI's or the operator's."),
  ...scheduleProperties,
  paused: flag()
    .default(false)
    .describe('Keeps the session off the air, with its bearer and all that waits to be sent.'),
  preempted: alwaysShown(z.boolean(), 'A session of higher priority has taken its capacity for now.'),
  'on-demand': onDemandSchema.optional().describe('Broadcasts only while the audience is large enough.'),
  filter: filterSchema.optional().describe('Which receivers take the session, and when.'),
  caching: cachingSchema.optional().describe('Whether receivers and HTTP caches may keep its files and segments.'),
  transcode: transcodeSchema.optional().describe('Converts the files or the stream before they go on air.'),
  ingest: packetIngest.optional(),
  'time-shift-url': readOnly(z.string(), 'Where receivers reach the time-shift window, by RTSP.'),
  mbs: mbsSchema.optional().describe('Of the sessions of a 5G service.'),
  sais: alwaysShown(z.array(z.int()), 'The MBMS service areas that geographical-area maps to.'),
  missing: alwaysShown(z.array(z.string()), 'What keeps an incomplete session idle.'),
  manifest: readOnly(
    z.object({ 'file-status': z.enum(SHOWN_STATUSES), reason: z.string().optional() }),
    'How reading the file delivery manifest went.',
  ),
  'dropped-segments': readOnly(z.int(), 'How many segments of an Application session were not sent.'),
  problems: readOnly(z.array(z.string()), "What is wrong with an Application session's source now."),
  'pushed-files': readOnly(z.array(pushedFileSchema), 'The latest 1,000 files in the push folder, oldest first.'),
  'pushed-file-count': readOnly(
    z.int(),
    'How many files the push folder holds. The route pushed-files lists them all.',
  ),
  ignored: IGNORED,
});
