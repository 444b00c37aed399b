// A session's state, in the console's words and colours.
import type { SessionState } from '@bmsc/model';
import type { ReactNode } from 'react';
import { Badge, type Tone } from '../ui/badge';

export const TONE_OF_STANDING = {
  Active: 'good',
  Announced: 'info',
  Deactivated: 'warn',
  Idle: 'warn',
  Terminated: 'neutral',
} satisfies Record<string, Tone>;
export type Standing = keyof typeof TONE_OF_STANDING;

export function standingOf(state: SessionState, paused?: boolean): Standing {
  return paused && state === 'Session Announced' ? 'Deactivated' : (state.replace('Session ', '') as Standing);
}

export function StateBadge({ standing }: { standing: Standing }): ReactNode {
  return <Badge tone={TONE_OF_STANDING[standing]}>{standing}</Badge>;
}
