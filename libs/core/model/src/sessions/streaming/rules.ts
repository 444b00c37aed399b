// The rules of a Streaming session.
import { refuse } from '../../types/refusal';
import type { TypeRules } from '../type-rules';

export const STREAMING_RULES: TypeRules<'Streaming'> = {
  packets: ({ sdpUrl = '' }) => ({
    input: { kind: 'rtsp', url: sdpUrl },
    inputField: 'streaming.sdpUrl',
    forward: false,
  }),

  normalize({ config }, current) {
    const isRunning = current?.state === 'Session Announced' || current?.state === 'Session Active';
    if (isRunning && !config.sdpUrl)
      throw refuse('streaming.sdpUrl', 'must not be empty once the session is announced');
    return { config };
  },
};
