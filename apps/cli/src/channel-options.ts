// The flags of the channel model, for the commands that receive through one.
import { CHANNEL_LIMITS, ChannelError, type ChannelSettings, checkChannel, type Outage } from '@bmsc/loss-model';
import { type Command, InvalidArgumentError } from 'commander';
import { decimal, integer, percent } from './arguments';

type NumberName = keyof typeof CHANNEL_LIMITS;

const HELP: Record<NumberName, string> = {
  loss: 'drop this share of the packets at random',
  burst: 'lose them in bursts of this mean length',
  'burst-loss': 'the loss within a burst (default: 100)',
  'gap-loss': 'the loss between bursts (default: 0)',
  pdu: 'the size of a radio block',
  bler: 'lose this share of the radio blocks, and each packet that touches one',
  delay: 'delay every packet',
  jitter: 'vary the delay by up to this much either way',
  reorder: 'hold back this share of the packets',
  'reorder-delay': 'for this long (default: 10)',
  duplicate: 'deliver this share of the packets twice',
  seed: 'decides which packets are hit (default: 1)',
};
const NAMES = Object.keys(HELP) as NumberName[];
/** For a command to which only losses matter. */
export const LOSS_NAMES = NAMES.filter((name) => !/delay|jitter|reorder|duplicate/.test(name));

function addOutage(text: string, earlier: Outage[] = []): Outage[] {
  const match = /^(\d+)\+(\d+)(?:\/(\d+))?$/.exec(text.trim());
  if (!match) throw new InvalidArgumentError('It must be milliseconds, as in 2000+500 or 2000+500/10000.');
  return [...earlier, { start: +match[1], duration: +match[2], every: match[3] ? +match[3] : undefined }];
}

export function addChannelOptions(command: Command, names = NAMES): Command {
  for (const name of names) {
    const [min, max, unit] = CHANNEL_LIMITS[name];
    const parser = unit === 'percent' ? percent() : (unit === 'bytes' || !unit ? integer : decimal)(min, max);
    command.option(`--${name} <${unit === 'milliseconds' ? 'ms' : unit || 'n'}>`, HELP[name], parser);
  }
  const help = 'lose everything for a while, in ms from the first packet; may be repeated';
  return command.option('--outage <start+duration[/every]>', help, addOutage);
}

/** Ends the command as wrongly used if the flags do not go together. */
export function channelOf(command: Command): ChannelSettings {
  const given = command.opts<Record<string, number | undefined> & { outage?: Outage[] }>();
  const settings: ChannelSettings = { outages: given.outage };
  for (const name of NAMES) settings[name] = given[name.replace(/-(.)/, (_, next: string) => next.toUpperCase())];
  try {
    checkChannel(settings);
  } catch (error) {
    if (!(error instanceof ChannelError)) throw error;
    command.error(`error: --${error.setting === 'outages' ? 'outage' : error.setting} ${error.reason}`);
  }
  return settings;
}
