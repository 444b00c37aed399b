// A BM-SC in a process of its own, for the benchmarks that drive it over xMB.
import { LabServer } from '@bmsc/testing';
import type { LabFile, XmbClient } from '@bmsc/xmb-client';
import { treeCpuSeconds } from './process-tree';

export interface BenchLab {
  xmb: XmbClient;
  file: LabFile;
  dataDir: string;
  pid: number;
  sachPort: number;
  stop(): Promise<void>;
}

/** `env` holds settings, as BMSC_* variables. The announcement's lead is the product's own, and not a lab's. */
export async function startBenchLab(env: Record<string, string> = {}): Promise<BenchLab> {
  const server = new LabServer();
  await server.launch({ env: { BMSC_ANNOUNCEMENT_LEAD_MS: '', BMSC_LOG_LEVEL: 'warn', ...env } });
  const { xmb, file, dataDir, ports } = server;
  const { child } = server.process;
  child.stderr?.pipe(process.stderr);
  return { xmb, file, dataDir, pid: child.pid ?? 0, sachPort: ports.sachPort, stop: () => server.dispose() };
}

/** Runs `count` jobs, a few at a time. */
export async function inParallel<Result>(
  count: number,
  job: (index: number) => Promise<Result>,
  atOnce = 4,
): Promise<Result[]> {
  const results: Result[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    for (let index = next++; index < count; index = next++) results[index] = await job(index);
  };
  await Promise.all(Array.from({ length: atOnce }, work));
  return results;
}

/** With its database and its queues. It needs Linux. */
export function labCpuSeconds({ pid }: BenchLab): number {
  return [...treeCpuSeconds(pid).values()].reduce((sum, seconds) => sum + seconds, 0);
}
