// The rule by which a measure counts as flat.
import { includes, type Period } from './schedule';

/** A measure may rise by a share of itself and a few units more, since it comes in steps and waves. */
const ALLOWANCES = {
  'MB resident': { share: 0.05, units: 5 },
  'MB of live heap': { share: 0, units: 2 },
  descriptors: { share: 0, units: 4 },
  rows: { share: 0.1, units: 5 },
  'MB on disk': { share: 0.1, units: 0.5 },
  files: { share: 0.1, units: 5 },
  keys: { share: 0.1, units: 5 },
};
const LEAST_SAMPLES = 5;

export type Unit = keyof typeof ALLOWANCES;

export interface Series {
  name: string;
  unit: Unit;
  samples: { atMs: number; value: number }[];
}

/** A median of too few samples is NaN, and the measure is then not flat. */
export interface Trend {
  name: string;
  unit: Unit;
  before: number;
  after: number;
  limit: number;
  isFlat: boolean;
}

function median(values: number[]): number {
  return values.length < LEAST_SAMPLES ? NaN : values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Compares the median of the last period with the highest of the earlier ones. */
export function trendsOf(all: Series[], earlier: Period[], last: Period): Trend[] {
  return all.map(({ name, unit, samples }) => {
    const medianIn = (period: Period): number =>
      median(samples.filter(({ atMs }) => includes(period, atMs)).map(({ value }) => value));
    const [before, after] = [Math.max(...earlier.map(medianIn)), medianIn(last)];
    const limit = before * (1 + ALLOWANCES[unit].share) + ALLOWANCES[unit].units;
    return { name, unit, before, after, limit, isFlat: after <= limit };
  });
}
