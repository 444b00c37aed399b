// Adds up the probes by bearer, and cuts the sums into samples, of which it keeps the last minutes.
import type { MeterReading } from '@bmsc/bearer';
import type { BearerSample } from '@bmsc/model';
import type { Probe } from './probe';

const HISTORY_SECONDS = 120;
const COUNTED = ['packets', 'bytes', 'dropped'] as const;

type Counts = Pick<MeterReading, (typeof COUNTED)[number]>;

export interface BearerState {
  /** Since this sender took the bearer. */
  totals: Counts;
  sinceSample: Counts;
  wireKbps: number;
  queuedPackets: number;
  probes: Probe[];
  history: BearerSample[];
}

const noCounts = (): Counts => ({
  packets: { source: 0, repair: 0, fdt: 0, lost: 0 },
  bytes: { source: 0, repair: 0, fdt: 0, lost: 0 },
  dropped: { overflow: 0, invalid: 0, discarded: 0 },
});

function addGrowth(sum: Counts, before: Counts, now: Counts): void {
  for (const group of COUNTED) {
    const [into, from, to]: Record<string, number>[] = [sum[group], before[group], now[group]];
    for (const key in into) into[key] += to[key] - from[key];
  }
}

export class Sampler {
  readonly bearers = new Map<number, BearerState>();
  /** Each with its last reading. */
  private readonly probes = new Map<Probe, Counts>();
  private readonly ended = new Set<Probe>();

  constructor(private sampledMs: number) {}

  add(probe: Probe): void {
    this.probes.set(probe, noCounts());
  }

  /** Its last packets still go into the next sample. */
  remove(probe: Probe): void {
    this.ended.add(probe);
  }

  /** Brings `bearers` up to date. */
  read(): void {
    for (const state of this.bearers.values()) Object.assign(state, { queuedPackets: 0, probes: [] });
    for (const [probe, before] of this.probes) {
      if (!probe.bearer) continue;
      const reading = probe.meter.read();
      const state = this.stateOf(probe.bearer.id);
      addGrowth(state.totals, before, reading);
      addGrowth(state.sinceSample, before, reading);
      state.wireKbps = probe.bearer.wireKbps;
      state.queuedPackets += reading.queuedPackets;
      state.probes.push(probe);
      this.probes.set(probe, reading);
    }
  }

  /** A bearer on which nothing has happened gives no sample. */
  sample(nowMs: number): BearerSample[] {
    this.read();
    const span = { time: Math.round(nowMs / 1000), 'duration-ms': Math.max(1, nowMs - this.sampledMs) };
    this.sampledMs = nowMs;
    const samples: BearerSample[] = [];
    for (const [bearer, state] of this.bearers) {
      const { sinceSample, history, probes, queuedPackets } = state;
      if (probes.every((probe) => this.ended.has(probe))) this.bearers.delete(bearer);
      while (history.length > 0 && history[0].time <= span.time - HISTORY_SECONDS) history.shift();
      if (queuedPackets === 0 && !COUNTED.some((group) => Object.values(sinceSample[group]).some(Boolean))) continue;
      const sample: BearerSample = {
        bearer,
        ...span,
        'wire-kbps': state.wireKbps,
        ...sinceSample,
        'queued-packets': queuedPackets,
        'lateness-ms': Math.max(0, ...probes.map(({ meter }) => meter.takeLatenessMs())),
        flows: probes.flatMap(({ fdt, file }) =>
          fdt ? { session: fdt.session, 'fdt-instance': fdt.instance, file: file && { ...file } } : [],
        ),
      };
      state.sinceSample = noCounts();
      // Samples from before a step back of the clock would never age.
      if (history.push(sample) > HISTORY_SECONDS) history.shift();
      samples.push(sample);
    }
    for (const probe of this.ended) this.probes.delete(probe);
    this.ended.clear();
    return samples;
  }

  private stateOf(bearer: number): BearerState {
    let state = this.bearers.get(bearer);
    state ??= { totals: noCounts(), sinceSample: noCounts(), wireKbps: 0, queuedPackets: 0, probes: [], history: [] };
    this.bearers.set(bearer, state);
    return state;
  }
}
