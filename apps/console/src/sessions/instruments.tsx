// The instruments of a session's bearer, as the session's page shows them.
import type { SessionView } from '@bmsc/xmb-format';
import type { ReactNode } from 'react';
import { bearerName, useBearers } from '../bearers/bearer';
import { BearerPanel } from '../bearers/bearer-panel';
import { WatchCard } from '../watch/watch-card';
import type { SessionAddress } from './address';

/** A session that has terminated has no bearer, and so none. */
export function Instruments({ at, session }: { at: SessionAddress; session: SessionView }): ReactNode {
  const bearer = useBearers(`?session=${at.id}`).data?.at(0);
  if (!bearer) return null;
  return (
    <BearerPanel title={bearerName(bearer.id)} bearer={bearer} sessions={[at]}>
      {session['session-type'] === 'Application' && (
        <WatchCard session={at.id} onAir={session['session-state'] === 'Session Active'} />
      )}
    </BearerPanel>
  );
}
