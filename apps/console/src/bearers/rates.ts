// Turns samples into a rate for each second. A second without a sample was silent.
import type { BearerSample } from '@bmsc/model';

export const PARTS = [
  { key: 'source', name: 'Source', colour: '--series-1' },
  { key: 'repair', name: 'Repair', colour: '--series-2' },
  { key: 'fdt', name: 'FDT', colour: '--series-3' },
] as const;

/** In kbit/s. `lost` is a part of the three kinds. */
export type Rates = BearerSample['bytes'] & { time: number; set: number };

export const totalOf = ({ source, repair, fdt }: BearerSample['bytes']): number => source + repair + fdt;
export const lostPercent = (rates: BearerSample['bytes']): number => (100 * rates.lost) / (totalOf(rates) || 1);

export function ratesOf(sample: BearerSample | undefined, time: number, set: number): Rates {
  const kbps = (key: keyof BearerSample['bytes']): number =>
    sample ? (8 * sample.bytes[key]) / sample['duration-ms'] : 0;
  return { time, set, source: kbps('source'), repair: kbps('repair'), fdt: kbps('fdt'), lost: kbps('lost') };
}

/** `samples` are in order. The set rate of a silent second is that of the next sample, or else `setKbps`. */
export function ratesBySecond(samples: BearerSample[], endTime: number, seconds: number, setKbps: number): Rates[] {
  return Array.from({ length: seconds }, (_, index) => {
    const time = endTime - seconds + 1 + index;
    const next = samples.find((sample) => sample.time >= time);
    // A busy sender's sample spans several seconds.
    const covers = next && next.time - time < Math.max(1, Math.round(next['duration-ms'] / 1000));
    return ratesOf(covers ? next : undefined, time, next?.['wire-kbps'] ?? setKbps);
  });
}
