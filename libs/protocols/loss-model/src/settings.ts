// What a channel does to its packets, under the names that `x-bmsc.channel` gives them.

/** In milliseconds; `start` counts from the first packet. */
export interface Outage {
  start: number;
  duration: number;
  /** From one start to the next. Without it the outage happens once. */
  every?: number;
}

/** The least and the most of each number, and its unit. */
export const CHANNEL_LIMITS = {
  /** The mean loss: independent, unless `burst` is given. */
  loss: [0, 100, 'percent'],
  /** The mean length of a burst. */
  burst: [1, 1_000_000, 'packets'],
  /** The loss within a burst, 100 by default, and between bursts, 0 by default. */
  'burst-loss': [0, 100, 'percent'],
  'gap-loss': [0, 100, 'percent'],
  /** The size of a radio block, and the share of blocks that is lost. */
  pdu: [1, 1_000_000, 'bytes'],
  bler: [0, 100, 'percent'],
  delay: [0, 10_000, 'milliseconds'],
  /** The delay varies by up to this much either way. It reorders nothing. */
  jitter: [0, 10_000, 'milliseconds'],
  /** The share of packets that is held back by a further `reorder-delay`, 10 by default. */
  reorder: [0, 100, 'percent'],
  'reorder-delay': [1, 10_000, 'milliseconds'],
  duplicate: [0, 100, 'percent'],
  seed: [0, 2 ** 32 - 1, ''],
} as const;

export type ChannelSettings = Partial<Record<keyof typeof CHANNEL_LIMITS, number>> & { outages?: Outage[] };

export const MOST_OUTAGES = 64;

export class ChannelError extends RangeError {
  constructor(
    readonly setting: keyof ChannelSettings,
    readonly reason: string,
  ) {
    super(`The channel's ${setting} ${reason}.`);
  }
}

export function checkChannel(settings: ChannelSettings): void {
  for (const name of Object.keys(CHANNEL_LIMITS) as (keyof typeof CHANNEL_LIMITS)[]) {
    const [min, max, unit] = CHANNEL_LIMITS[name];
    const value = settings[name] ?? min;
    if (value >= min && value <= max) continue;
    throw new ChannelError(name, `must be from ${min} to ${max}${unit && ` ${unit}`}, not ${value}`);
  }
  const { loss = 0, burst, 'burst-loss': inBurst = 100, 'gap-loss': inGap = 0, pdu, bler, outages = [] } = settings;
  if (!burst && (inBurst < 100 || inGap > 0)) {
    throw new ChannelError(inGap > 0 ? 'gap-loss' : 'burst-loss', 'needs burst, the mean length of a burst');
  }
  if (loss > 0 && (loss < inGap || loss > inBurst)) {
    throw new ChannelError('loss', `must lie between gap-loss (${inGap}) and burst-loss (${inBurst})`);
  }
  if (bler && !pdu) throw new ChannelError('bler', 'needs pdu, the size of a radio block in bytes');
  if (outages.length > MOST_OUTAGES) throw new ChannelError('outages', `must be at most ${MOST_OUTAGES}`);
  if (!outages.every(({ start, duration, every = Infinity }) => start >= 0 && duration > 0 && every > duration)) {
    throw new ChannelError('outages', 'must each have a duration above 0, and an "every" that is longer, or none');
  }
}
