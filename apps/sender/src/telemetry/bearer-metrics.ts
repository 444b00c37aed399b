// The sender's Prometheus metrics. Those of a bearer are written anew for each scrape, and so go when it does.
import { DROP_REASONS, PACKET_KINDS } from '@bmsc/bearer';
import type { BearerSample } from '@bmsc/model';
import type { Metrics } from '@bmsc/runtime';
import type { Sampler } from './sampler';

/** Gives the function that takes note of each sample. */
export function measureBearers(metrics: Metrics, sampler: Sampler): (sample: BearerSample) => void {
  const packets = metrics.counter({
    name: 'bmsc_bearer_packets_total',
    help: 'Packets paced onto a bearer, before its channel model.',
    labelNames: ['bearer', 'kind'],
  });
  const bytes = metrics.counter({
    name: 'bmsc_bearer_bytes_total',
    help: 'The bytes of those packets, with their IP headers.',
    labelNames: ['bearer', 'kind'],
  });
  const dropped = metrics.counter({
    name: 'bmsc_bearer_dropped_packets_total',
    help: 'Packets that did not reach the outputs of a bearer.',
    labelNames: ['bearer', 'reason'],
  });
  const queued = metrics.gauge({
    name: 'bmsc_bearer_queued_packets',
    help: 'Packets that wait for the pacer.',
    labelNames: ['bearer'],
  });
  const rate = metrics.gauge({
    name: 'bmsc_bearer_rate_bytes_per_second',
    help: 'The set rate of a bearer.',
    labelNames: ['bearer'],
  });
  const lateness = metrics.histogram({
    name: 'bmsc_pacing_lateness_seconds',
    help: 'For each bearer and second on air, the longest that a packet waited beyond its time.',
    buckets: [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.5],
  });
  metrics.onScrape(() => {
    sampler.read();
    for (const metric of [packets, bytes, dropped, queued, rate]) metric.reset();
    for (const [bearer, { totals, queuedPackets, wireKbps }] of sampler.bearers) {
      for (const kind of PACKET_KINDS) {
        packets.inc({ bearer, kind }, totals.packets[kind]);
        bytes.inc({ bearer, kind }, totals.bytes[kind]);
      }
      dropped.inc({ bearer, reason: 'channel' }, totals.packets.lost);
      for (const reason of DROP_REASONS) dropped.inc({ bearer, reason }, totals.dropped[reason]);
      queued.set({ bearer }, queuedPackets);
      rate.set({ bearer }, (wireKbps * 1000) / 8);
    }
  });
  return (sample) => lateness.observe(sample['lateness-ms'] / 1000);
}
