// Hooks that follow the samples of bearers.
import type { BearerSample } from '@bmsc/model';
import { useEffect, useMemo, useState } from 'react';
import { onSamples, sampleClockMs } from '../api/live';
import { useRead } from '../api/queries';
import { bearerResource } from './bearer';

export const WINDOW_SECONDS = 90;
/** A second counts as silent once its sample is this late. */
const LATE_SECONDS = 2;
/** The history fills in what the stream missed while it was away. */
const HISTORY_EVERY_MS = 15_000;

const settledSecond = (): number => Math.floor(sampleClockMs() / 1000) - LATE_SECONDS;

/** The last second of which all samples have come. */
function useSettledSecond(): number {
  const [second, setSecond] = useState(settledSecond);
  useEffect(() => {
    const timer = setInterval(() => setSecond(settledSecond()), 250);
    return () => clearInterval(timer);
  }, []);
  return second;
}

/** In order, with the second at which a chart of them ends. */
export function useSamples(bearer: number): { samples: BearerSample[]; endTime: number } {
  const history = useRead<BearerSample[]>({ path: `${bearerResource(bearer)}/samples` }, HISTORY_EVERY_MS).data;
  const [live, setLive] = useState<BearerSample[]>([]);
  useEffect(
    () =>
      onSamples((all) => {
        const own = all.filter((sample) => sample.bearer === bearer);
        if (own.length > 0) setLive((before) => [...before, ...own].slice(-WINDOW_SECONDS));
      }),
    [bearer],
  );
  const samples = useMemo(() => {
    const byTime = new Map([...(history ?? []), ...live].map((sample) => [sample.time, sample]));
    return [...byTime.values()].sort((a, b) => a.time - b.time);
  }, [history, live]);
  return { samples, endTime: Math.max(useSettledSecond(), samples.at(-1)?.time ?? 0) };
}

/** The newest sample of each bearer that is not silent. */
export function useLatestSamples(): Map<number, BearerSample> {
  const [latest, setLatest] = useState<BearerSample[]>([]);
  const settled = useSettledSecond();
  useEffect(
    () =>
      onSamples((fresh) => setLatest((before) => [...before.filter(({ time }) => time >= settledSecond()), ...fresh])),
    [],
  );
  return new Map(latest.filter(({ time }) => time >= settled).map((sample) => [sample.bearer, sample]));
}
