// The counters of what receivers ask for and hand in.
import { Metrics, type Counter } from '@bmsc/runtime';
import { Injectable } from '@nestjs/common';

@Injectable()
export class UnicastMeter {
  readonly repairRequests: Counter<'kind'>;
  readonly repairBytes: Counter<'kind'>;
  readonly repairSymbols: Counter<never>;
  readonly fallbackBytes: Counter<never>;
  readonly reports: Counter<'kind'>;
  readonly refusals: Counter<'reason'>;

  constructor(metrics: Metrics) {
    const labelNames = ['kind'] as const;
    this.repairRequests = metrics.counter({
      name: 'bmsc_repair_requests_total',
      help: 'Repair requests granted.',
      labelNames,
    });
    this.repairBytes = metrics.counter({
      name: 'bmsc_repair_bytes_total',
      help: 'Bytes of the repair answers.',
      labelNames,
    });
    this.repairSymbols = metrics.counter({ name: 'bmsc_repair_symbols_total', help: 'Symbols in the repair answers.' });
    this.fallbackBytes = metrics.counter({
      name: 'bmsc_fallback_bytes_total',
      help: 'Bytes of objects served by unicast delivery.',
    });
    this.reports = metrics.counter({ name: 'bmsc_reports_total', help: "Receivers' reports stored.", labelNames });
    this.refusals = metrics.counter({
      name: 'bmsc_unicast_refusals_total',
      help: 'Requests refused for a limit, or for a repair query that cannot be met.',
      labelNames: ['reason'],
    });
  }
}
