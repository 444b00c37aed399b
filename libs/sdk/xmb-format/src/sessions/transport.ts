// `transport-mode-session` (TS 29.116 table 5.2.2.1-1).
import {
  alwaysShown,
  field,
  invalid,
  parseJson,
  Problem,
  read,
  resource,
  type ConfigOf,
  type TransportDelivery,
} from '@bmsc/model';
import { MAX_MEDIA } from '@bmsc/sdp';
import { z } from 'zod';
import { xmbName } from '../field-names';
import { announcementMode, readAnnouncer, writeAnnouncer } from '../services/announcement-mode';

const { choice, integer, list, sourceUrlOrEmpty, text } = field;

const MAX_SDP_CHARACTERS = 32_768;

export const transportModeSession = resource({
  // The table's default, "Other", is no mode of its own.
  'session-announcement-mode': z
    .preprocess((mode) => (mode === 'Other' ? undefined : mode), announcementMode.optional())
    .optional()
    .meta({ alwaysShown: true, description: 'By default the service-announcement-mode of its service.' }),
  'userplane-session-description-parameters': resource({
    'session-description-type': text(255)
      .trim()
      .default('')
      .describe('"embedded", or the media type of what the access URL names.'),
    'session-description-access-url': sourceUrlOrEmpty()
      .default('')
      .describe('An RTSP presentation, the SDP of a multicast source, or an MPEG-2 TS.'),
    'user-plane-parameters': text(3 * MAX_SDP_CHARACTERS)
      .default('')
      .describe(
        'The SDP: a template for Proxy, ready-made for Forward-only. Or the JSON text of {"session-description": SDP, "flows": [{"media-index": 0, "port-offset": 0}]}.',
      ),
  }).prefault({}),
  'userplane-delivery-mode-configuration': choice(['Forward-only', 'Proxy']).default('Forward-only'),
  'delivery-session-description-parameters': alwaysShown(
    z.string(),
    'The JSON text of {"tmgi", "sdp"}: what a provider needs to announce the session itself.',
  ),
});
type TransportModeSession = z.output<typeof transportModeSession>;

const userPlaneSchema = resource({
  'session-description': text(MAX_SDP_CHARACTERS).default(''),
  flows: list(
    resource({ 'media-index': integer(0, MAX_MEDIA - 1), 'port-offset': integer(0, 15).default(0) }),
    64,
  ).default([]),
});

function readUserPlane(given: string): z.output<typeof userPlaneSchema> {
  const name = xmbName('transport.sdp');
  const isJson = given.trimStart().startsWith('{');
  try {
    return read(userPlaneSchema, isJson ? parseJson(Buffer.from(given)) : { 'session-description': given });
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const [fault] = error.invalidParams;
    throw fault ? invalid(isJson ? `${name}.${fault.name}` : name, fault.reason) : invalid(name, error.message);
  }
}

export function readTransport(
  section: TransportModeSession,
): Omit<TransportDelivery, 'packetIngest' | 'compressedFlows'> {
  const { 'session-announcement-mode': announcer, 'userplane-session-description-parameters': source } = section;
  const { 'session-description': sdp, flows } = readUserPlane(source['user-plane-parameters']);
  return {
    type: 'Transport-Mode',
    mode: section['userplane-delivery-mode-configuration'] === 'Proxy' ? 'proxy' : 'forward-only',
    announcedBy: announcer && readAnnouncer(announcer),
    sourceType: source['session-description-type'] || undefined,
    sourceUrl: source['session-description-access-url'] || undefined,
    sdp: sdp.trim() ? sdp : undefined,
    flows: flows.map((flow) => ({ mediaIndex: flow['media-index'], portOffset: flow['port-offset'] })),
  };
}

export function writeTransport(config: ConfigOf<'Transport-Mode'>): TransportModeSession {
  const { sdp = '', announcedBy } = config;
  const flows = config.flows.map(({ mediaIndex, portOffset }) => ({
    'media-index': mediaIndex,
    'port-offset': portOffset,
  }));
  return {
    'session-announcement-mode': announcedBy && writeAnnouncer(announcedBy),
    'userplane-session-description-parameters': {
      'session-description-type': config.sourceType ?? '',
      'session-description-access-url': config.sourceUrl ?? '',
      'user-plane-parameters': flows.length > 0 ? JSON.stringify({ 'session-description': sdp, flows }) : sdp,
    },
    'userplane-delivery-mode-configuration': config.mode === 'proxy' ? 'Proxy' : 'Forward-only',
  };
}
