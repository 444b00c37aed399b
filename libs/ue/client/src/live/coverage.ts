// Decides whether a started service plays by broadcast, plays by unicast, or has stalled (TS 26.347 6.3.2.5, E.2.4).

export type StreamingStalledReason =
  'END_OF_SESSION' | 'OUT_OF_COVERAGE' | 'BEARER_UNAVAILABLE' | 'STALLED_UNKNOWN_REASON';

export type Playback =
  | { state: 'starting' }
  | { state: 'playing'; access: 'broadcast' | 'unicast' }
  | { state: 'stalled'; reason: StreamingStalledReason };

export interface Signs {
  /** Of the service's bearers: `ended` when it is withdrawn or its schedule is over. */
  bearer: 'on air' | 'off' | 'ended';
  /** Whether a packet has come lately. */
  heard: boolean;
  /** Whether the bearer has had the time to show one. */
  listened: boolean;
  /** `asking` until the first answer since the broadcast went. */
  unicast: 'works' | 'asking' | 'fails';
  hasManifest: boolean;
}

export function playbackOf({ bearer, heard, listened, unicast, hasManifest }: Signs, before: Playback): Playback {
  if (heard && hasManifest) return { state: 'playing', access: 'broadcast' };
  if (before.state === 'starting' && bearer === 'on air' && !listened) return before;
  if (heard) return listened ? { state: 'stalled', reason: 'STALLED_UNKNOWN_REASON' } : before;
  if (unicast === 'works') return { state: 'playing', access: 'unicast' };
  if (unicast === 'asking') return before;
  if (bearer === 'on air') return { state: 'stalled', reason: 'OUT_OF_COVERAGE' };
  return { state: 'stalled', reason: bearer === 'ended' ? 'END_OF_SESSION' : 'BEARER_UNAVAILABLE' };
}
