// `x-bmsc.channel`: what the channel model does to a session's packets.
import { CHANNEL_LIMITS, ChannelError, type ChannelSettings, checkChannel, MOST_OUTAGES } from '@bmsc/loss-model';
import { field, resource } from '@bmsc/model';
import type { z } from 'zod';

const { decimal, integer, list } = field;

const YEAR_MS = 31_536_000_000;
const WHOLE = ['pdu', 'seed'];

const outage = resource({
  start: integer(0, YEAR_MS, 'milliseconds'),
  duration: integer(1, YEAR_MS, 'milliseconds'),
  every: integer(1, YEAR_MS, 'milliseconds').optional(),
});

const numbers = Object.entries(CHANNEL_LIMITS).map(([name, [min, max, unit]]): [string, z.ZodType] => [
  name,
  (WHOLE.includes(name) ? integer : decimal)(min, max, unit).optional(),
]);

export const channelSchema = (
  resource({
    ...Object.fromEntries(numbers),
    outages: list(outage, MOST_OUTAGES).optional(),
  }) as z.ZodType<ChannelSettings>
).superRefine((settings, context) => {
  try {
    checkChannel(settings);
  } catch (error) {
    if (!(error instanceof ChannelError)) throw error;
    context.addIssue({ code: 'custom', path: [error.setting], message: error.reason });
  }
});
