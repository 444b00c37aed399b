// What the operator can do to a session.
import type { SessionView } from '@bmsc/xmb-format';
import type { ReactNode } from 'react';
import { nowSeconds } from '../api/clock';
import type { ApiRequest } from '../api/request';
import { ConfirmButton } from '../forms/confirm-button';
import { FormButton } from '../forms/form-button';
import { navigate } from '../shell/router';
import { servicePage, sessionResource, type SessionAddress } from './address';
import { sessionGroups } from './session-entries';

interface SessionActionsProps {
  at: SessionAddress;
  session: SessionView;
  mbms: boolean;
}

function Changes({ at, session, mbms }: SessionActionsProps): ReactNode {
  const target: ApiRequest = { method: 'PATCH', path: sessionResource(at), provider: at.provider };
  const start = session['session-start'] ?? 0;
  const { paused } = session['x-bmsc'];
  const begun = session['session-state'] === 'Session Active' || start <= nowSeconds();
  return (
    <>
      <FormButton
        title="Edit the session"
        target={target}
        resource={session}
        groups={sessionGroups(session, mbms)}
        submit="Save"
      >
        Edit
      </FormButton>
      <ConfirmButton
        kind={paused ? 'primary' : undefined}
        label={paused ? 'Reactivate bearer' : 'Deactivate bearer'}
        title={paused ? 'Reactivate the bearer?' : 'Deactivate the bearer?'}
        request={() => ({ ...target, body: { 'x-bmsc': { paused: !paused } } })}
      >
        {paused
          ? 'The session goes on air within its times, with the files that have waited.'
          : 'The session leaves the air and stays announced. It keeps its addresses, and its files wait.'}
      </ConfirmButton>
      <ConfirmButton
        label={begun ? 'Stop' : 'Start now'}
        title={begun ? 'Stop the session?' : 'Start the session now?'}
        request={() => ({
          ...target,
          body: begun ? { 'session-stop': nowSeconds() } : { 'session-start': nowSeconds() },
        })}
      >
        {begun ? 'It terminates now, and cannot be started again.' : 'Its stop time stays as it is.'}
      </ConfirmButton>
    </>
  );
}

export function SessionActions(props: SessionActionsProps): ReactNode {
  const { at, session } = props;
  return (
    <>
      {session['session-state'] !== 'Session Terminated' && <Changes {...props} />}
      <ConfirmButton
        kind="danger"
        label="Delete"
        title="Delete the session?"
        request={() => ({ method: 'DELETE', path: sessionResource(at), provider: at.provider })}
        onDone={() => navigate(servicePage(at))}
      >
        It ends at once, and its files are deleted with it.
      </ConfirmButton>
    </>
  );
}
