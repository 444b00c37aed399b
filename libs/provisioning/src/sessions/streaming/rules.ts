// The rules of a Streaming session.
import { invalid } from '../../problem';
import type { TypeRules } from '../type-rules';

export const SDP_URL = 'streaming-session.sdp-url';

export const STREAMING_RULES: TypeRules<'Streaming'> = {
  packets: (properties) => ({
    input: { kind: 'rtsp', url: properties['streaming-session']['sdp-url'] },
    inputProperty: SDP_URL,
    forward: false,
  }),

  settle(properties, current) {
    const isRunning = current?.state === 'Session Announced' || current?.state === 'Session Active';
    if (isRunning && !properties['streaming-session']['sdp-url']) {
      throw invalid(SDP_URL, 'must not be empty once the session is announced');
    }
    return { properties };
  },

  features: () => [['RTPStreaming', 'session-type', true]],
};
