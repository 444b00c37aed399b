// Records a bearer for some seconds, and saves the pcap.
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { type ApiError, refusal, unreachable } from '../api/request';
import { Button } from '../ui/button';
import { Curl } from '../ui/curl';
import { Field } from '../ui/field';
import { bearerResource } from './bearer';

const CHOICES_SECONDS = [1, 5, 10, 30, 60];

async function download(path: string, name: string): Promise<void> {
  const brokeOff = (): never => {
    throw unreachable();
  };
  const response = await fetch(path).catch(brokeOff);
  if (!response.ok) throw refusal(response.status, await response.text(), response.headers.get('Retry-After'));
  const href = URL.createObjectURL(await response.blob().catch(brokeOff));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

export function CaptureForm({ bearer }: { bearer: number }): ReactNode {
  const [seconds, setSeconds] = useState(5);
  const request = { path: `${bearerResource(bearer)}/capture?seconds=${seconds}`, output: `bearer-${bearer}.pcap` };
  const { mutate, isPending, error } = useMutation<void, ApiError>({
    mutationFn: () => download(request.path, request.output),
  });
  return (
    <div className="control">
      <Field label="Capture" hint="What leaves the channel, up to 16 MiB." error={error?.message}>
        {(control) => (
          <div className="capture">
            <select {...control} value={seconds} onChange={({ target }) => setSeconds(Number(target.value))}>
              {CHOICES_SECONDS.map((choice) => (
                <option key={choice} value={choice}>
                  {choice} s
                </option>
              ))}
            </select>
            <Button busy={isPending} onClick={() => mutate()}>
              {isPending ? 'Recording…' : 'Download pcap'}
            </Button>
          </div>
        )}
      </Field>
      <Curl request={request} />
    </div>
  );
}
