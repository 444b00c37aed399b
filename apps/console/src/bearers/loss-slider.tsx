// Sets the loss of a session's channel model while it is on air.
import type { SessionView } from '@bmsc/xmb-format';
import { useEffect, useState, type ReactNode } from 'react';
import { useRead, useSend } from '../api/queries';
import type { ApiRequest } from '../api/request';
import { sessionResource, type SessionAddress } from '../sessions/address';
import { Curl } from '../ui/curl';
import { Field } from '../ui/field';

/** A value is sent once the slider has rested so long. */
const REST_MS = 150;

function requestFor(path: string, provider: string, loss: number): ApiRequest {
  return { method: 'PATCH', path, provider, body: { 'x-bmsc': { channel: { loss } } } };
}

function marginOf({ scheme, redundancy = 0 }: SessionView['x-bmsc']['fec']): string {
  if (scheme === 'none' || redundancy === 0) return 'Without FEC, every lost packet leaves a hole.';
  return `FEC of ${redundancy} % makes up for a little under ${Math.round((100 * redundancy) / (100 + redundancy))} %.`;
}

export function LossSlider({ at, label }: { at: SessionAddress; label: string }): ReactNode {
  const { provider } = at;
  const path = sessionResource(at);
  const own = useRead<SessionView>({ path, provider }).data?.['x-bmsc'];
  const stored = own?.channel?.loss ?? 0;
  const [moved, setMoved] = useState<{ loss: number; sent: boolean }>();
  const { mutate, isPending, error } = useSend();
  // Once the BM-SC has answered, the slider follows the session again.
  if (moved?.sent && !isPending && (error || moved.loss === stored)) setMoved(undefined);
  // One request at a time, so that the last value wins.
  useEffect(() => {
    if (!moved || moved.sent || isPending) return;
    const timer = setTimeout(() => {
      const onSettled = (): void => setMoved((now) => (now === moved ? { ...moved, sent: true } : now));
      mutate(requestFor(path, provider, moved.loss), { onSettled });
    }, REST_MS);
    return () => clearTimeout(timer);
  }, [moved, isPending, mutate, path, provider]);
  const loss = moved?.loss ?? stored;
  return (
    <div className="control">
      <Field label={label} hint={own && marginOf(own.fec)} error={error?.invalidParams[0]?.reason ?? error?.message}>
        {(control) => (
          <div className="slider">
            <input
              {...control}
              type="range"
              disabled={!own}
              value={loss}
              aria-valuetext={`${loss} %`}
              onChange={({ target }) => setMoved({ loss: target.valueAsNumber, sent: false })}
            />
            <strong aria-hidden>{loss} %</strong>
          </div>
        )}
      </Field>
      <Curl request={requestFor(path, provider, loss)} />
    </div>
  );
}
