// The channel model: seeded loss, delay, reordering and duplication.
export { ChannelModel } from './channel-model';
export { IndependentLoss } from './independent-loss';
export { LossModel } from './loss-model';
export { Random } from './random';
export {
  CHANNEL_LIMITS,
  ChannelError,
  type ChannelSettings,
  checkChannel,
  MOST_OUTAGES,
  type Outage,
} from './settings';
