// What the process itself uses. All is read at the scrape: prom-client's own set keeps a 10 ms timer running.
import { readFileSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import type { Role } from '../settings';
import type { Metrics } from './metrics';

export function measureProcess(metrics: Metrics, roles: readonly Role[]): void {
  const { version } = JSON.parse(readFileSync(require.resolve('#package'), 'utf8')) as { version: string };
  const info = metrics.gauge({
    name: 'bmsc_role_info',
    help: '1 for each role of this process.',
    labelNames: ['role', 'version'],
  });
  for (const role of roles) info.set({ role, version }, 1);
  metrics
    .gauge({ name: 'bmsc_process_start_time_seconds', help: 'When the process started, as Unix time.' })
    .set(Math.round(performance.timeOrigin / 1000));
  const cpu = metrics.counter({ name: 'bmsc_process_cpu_seconds_total', help: 'CPU time of all its threads.' });
  const busy = metrics.counter({
    name: 'bmsc_process_event_loop_busy_seconds_total',
    help: 'Time in which the main thread was not waiting for events.',
  });
  const resident = metrics.gauge({ name: 'bmsc_process_resident_memory_bytes', help: 'Resident memory.' });
  const heap = metrics.gauge({ name: 'bmsc_process_heap_used_bytes', help: "The main thread's JavaScript heap." });
  metrics.onScrape(() => {
    const { user, system } = process.cpuUsage();
    cpu.reset();
    cpu.inc((user + system) / 1e6);
    busy.reset();
    busy.inc(performance.eventLoopUtilization().active / 1000);
    const { rss, heapUsed } = process.memoryUsage();
    resident.set(rss);
    heap.set(heapUsed);
  });
}
