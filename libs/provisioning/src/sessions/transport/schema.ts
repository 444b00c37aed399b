// The properties of a Transport-Mode session: TS 26.348 table 5.4-2.
import { MAX_MEDIA } from '@bmsc/announcement';
import { z } from 'zod';
import { choice, integer, list, sourceUrlOrEmpty, text } from '../../input/fields';
import { readOnly, resource } from '../../input/resource';

const flow = resource({
  'media-index': integer(0, MAX_MEDIA - 1).describe('Counts the m= lines from 0.'),
  'port-offset': integer(0, 15)
    .default(0)
    .describe("0 for the m= line's own flow; above 0 for a related one, such as RTCP."),
});

export const transportModeSession = resource({
  'userplane-delivery-mode-configuration': choice(['Forward-only', 'Proxy']).default('Forward-only'),
  'userplane-session-description-parameters': resource({
    type: text(255).trim().default('').describe('"embedded", or the media type of what access-url names.'),
    'access-url': sourceUrlOrEmpty()
      .default('')
      .describe('An RTSP presentation, the SDP of a multicast source, or an MPEG-2 TS.'),
    'user-plane-parameters': resource({
      'session-description': text(32_768).default('').describe('A template for Proxy; ready-made for Forward-only.'),
      flows: list(flow, 64).default([]).describe('Empty for one flow for each m= line, and RTCP where it is RTP.'),
    }).prefault({}),
  }).prefault({}),
  'delivery-session-description-parameters': readOnly(
    z.object({ tmgi: z.string(), sdp: z.string().optional() }),
    'What a provider needs to announce the session itself.',
  ),
});
