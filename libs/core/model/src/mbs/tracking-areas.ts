// Tracking areas and NR cells (TS 23.003 19.4.2.3 and 19.6A), as a session or an operator's area lists them.
import type { z } from 'zod';
import { list, text, wanted } from '../input/fields';
import { resource } from '../input/resource';

const code = (pattern: RegExp, what: string): z.ZodType<string> =>
  text(32).trim().toUpperCase().regex(pattern, wanted(what));

const trackingArea = resource({
  tac: code(/^([\dA-F]{4}|[\dA-F]{6})$/, 'a tracking area code of 4 or 6 hex digits, such as "0000A1"'),
  mcc: code(/^\d{3}$/, '3 digits, such as "001"')
    .optional()
    .describe("With mnc. By default those of the session's TMGI."),
  mnc: code(/^\d{2,3}$/, '2 or 3 digits, such as "01"').optional(),
  nid: code(/^[\dA-F]{11}$/, '11 hex digits')
    .optional()
    .describe('Of a non-public network.'),
  cells: list(code(/^[\dA-F]{9}$/, 'an NR cell identity of 9 hex digits'), 256)
    .default([])
    .describe('Empty for the whole tracking area.'),
}).refine(({ mcc, mnc }) => !mcc === !mnc, 'must have both mcc and mnc, or neither');

export const trackingAreas = list(trackingArea, 256);
export type TrackingAreaChoice = z.output<typeof trackingArea>;
