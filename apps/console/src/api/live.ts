// The operator's event stream: it brings the bearers' samples, and has pages read again what has changed.
import type { BearerSample } from '@bmsc/model';
import { useEffect } from 'react';
import { queryClient } from './queries';
import { OPERATOR } from './request';

const GATHER_MS = 100;
const REOPEN_MS = 5000;

/** The paths whose answers each event makes stale. */
const STALE = {
  service: /\/(overview|services)\b/,
  session: /\/(overview|sessions\b|bearers(\?|$))/,
  notification: /\/(notifications|sessions)\b/,
};

const sampleListeners = new Set<(samples: BearerSample[]) => void>();
const stale = new Set<RegExp>();
let aheadMs = 0;

/** On the clock that stamps the samples. */
export const sampleClockMs = (): number => Date.now() + aheadMs;

export function onSamples(listener: (samples: BearerSample[]) => void): () => void {
  sampleListeners.add(listener);
  return () => sampleListeners.delete(listener);
}

function readAgain(): void {
  const paths = [...stale];
  stale.clear();
  void queryClient.invalidateQueries(
    { predicate: ({ queryKey, state }) => !state.error && paths.some((path) => path.test(String(queryKey[0]))) },
    { cancelRefetch: false },
  );
}

function open(): EventSource {
  const source = new EventSource(`${OPERATOR}/events`);
  source.addEventListener('clock', ({ data }: MessageEvent<string>) => {
    aheadMs = (JSON.parse(data) as { 'time-ms': number })['time-ms'] - Date.now();
  });
  source.addEventListener('samples', ({ data }: MessageEvent<string>) => {
    if (sampleListeners.size === 0) return;
    const samples = JSON.parse(data) as BearerSample[];
    for (const listener of sampleListeners) listener(samples);
  });
  for (const [name, paths] of Object.entries(STALE)) {
    source.addEventListener(name, () => {
      if (stale.size === 0) setTimeout(readAgain, GATHER_MS);
      stale.add(paths);
    });
  }
  return source;
}

/** A browser has six connections to a server for all its tabs, so a hidden tab gives its stream up. */
export function useLiveEvents(): void {
  useEffect(() => {
    let source: EventSource | undefined;
    const adjust = (): void => {
      if (document.hidden) source?.close();
      else if (!source || source.readyState === EventSource.CLOSED) source = open();
    };
    adjust();
    const timer = setInterval(adjust, REOPEN_MS);
    document.addEventListener('visibilitychange', adjust);
    return () => {
      clearInterval(timer);
      document.removeEventListener('visibilitychange', adjust);
      source?.close();
    };
  }, []);
}
