// The session resource of TS 29.116 table 5.2.2.1-1, in the form of Annex B. Each session type adds a section.
import {
  alwaysShown,
  field,
  MAX_RATE_KBPS,
  patchSchemaOf,
  readOnly,
  resource,
  SESSION_STATES,
  SESSION_TYPES,
  unixTime,
  type Patch,
  type SessionType,
} from '@bmsc/model';
import { z } from 'zod';
import { applicationSession } from './application';
import { filesSession, SA_FILE_URL } from './files';
import { headerCompression } from './header-compression';
import { mcExtension } from './mc-extension';
import { ownProperties } from './own/schema';
import { qoeReporting } from './qoe';
import { sessionUrlOrEmpty } from './session-url';
import { streamingSession } from './streaming';
import { transportModeSession } from './transport';

const { choice, decimal, flag, integer, list, text } = field;

/** A session has the section of its type, and no other. */
export const SECTION_OF_TYPE = {
  Files: 'files-session',
  Application: 'application-session',
  Streaming: 'streaming-session',
  'Transport-Mode': 'transport-mode-session',
} as const satisfies Record<SessionType, string>;

export const SESSION_MEMBERS = {
  id: alwaysShown(z.string(), 'The resource id.'),
  'session-res-id': readOnly(z.int(), 'The resource id, in the answer to a POST.'),
  'session-start': unixTime()
    .optional()
    .meta({ alwaysShown: true, description: 'Unix seconds. By default an hour after creation.' }),
  'session-stop': unixTime()
    .optional()
    .describe('By default an hour after the start. null asks for no end, and answers then leave it out.'),
  'max-ingest-bitrate': decimal(0, MAX_RATE_KBPS, 'kbit/s').default(0).describe("Payload; 0 is the operator's rate."),
  'max-delay': decimal(-1, 86_400_000, 'milliseconds').default(-1).describe('-1 for no bound.'),
  'session-state': alwaysShown(z.enum(SESSION_STATES), 'Follows the times.'),
  'service-announcement-start-time': unixTime().optional(),
  'geographical-area': list(text(100).trim(), 1000).default([]),
  'qoe-reporting-configuration': qoeReporting.optional().describe('The metrics that receivers report.'),
  'qoe-report-url': alwaysShown(z.string(), "Lists the session's reports that hold QoE metrics."),
  'session-type': choice(SESSION_TYPES).default('Files'),
  'max-cid': integer(0, 16_383)
    .optional()
    .describe('The highest ROHC context id; above 15 they are large. By default 15.'),
  'header-compression': headerCompression.optional().describe('The flows of a packet session that take ROHC.'),
  fec: text(4096).optional().describe('SDP lines that declare the FEC scheme and redundancy.'),
  'resource-sharing-ind': flag().default(false).describe('Your other sessions may share its bearer.'),
  'resource-sharing-id': sessionUrlOrEmpty.optional().describe('The URL of the session whose bearer it shares.'),
  'transport-mode-session': transportModeSession.optional(),
  'streaming-session': streamingSession.optional(),
  'application-session': applicationSession.optional(),
  'files-session': filesSession.optional(),
  'sa-file-url': SA_FILE_URL,
  'group-ids': list(text(256).trim().min(1, 'must not be empty'), 100)
    .default([])
    .describe('Only members of one of these groups take the session.'),
  'mc-extension': mcExtension.optional().describe('Its presence makes the session mission-critical.'),
  'x-bmsc': ownProperties.prefault({}),
};

/** The table's spellings where Annex B has another, and the name that TS 26.348 gives the rate. */
export const SESSION_ALIASES = {
  'service-announcement-starttime': 'service-announcement-start-time',
  'resource-sharing-url': 'resource-sharing-id',
  'max-bitrate': 'max-ingest-bitrate',
};

export const sessionSchema = resource(SESSION_MEMBERS, { aliases: SESSION_ALIASES });
export type SessionView = z.output<typeof sessionSchema>;

export const sessionRequestSchema = patchSchemaOf(sessionSchema);
export type SessionPatch = Patch<SessionView>;
