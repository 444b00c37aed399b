// Runs `bmsc send`: describes the files, broadcasts them, and reports.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeFile } from '@bmsc/download';
import { nextToi } from '@bmsc/flute';
import { interruption } from '../interruption';
import { Broadcast, type Item } from './broadcast';
import { planSend, type SendOptions, type SendPlan } from './plan';
import { SendReport } from './report';

export async function send(files: string[], options: SendOptions): Promise<void> {
  const plan = planSend(files, options);
  const stop = new AbortController();
  void interruption().then(() => stop.abort(new Error('Interrupted before all files were sent.')));
  const scratch = options.gzip ? await mkdtemp(join(tmpdir(), 'bmsc-send-')) : undefined;
  try {
    await sendPlanned(plan, options, scratch, stop.signal);
  } finally {
    if (scratch) await rm(scratch, { recursive: true, force: true });
  }
}

async function sendPlanned(
  plan: SendPlan,
  options: SendOptions,
  scratch: string | undefined,
  signal: AbortSignal,
): Promise<void> {
  // A receiver that stayed on remembers the last run's TOIs and FDT instance ids. So a live run counts both on from
  // the clock's milliseconds, and does not end before the clock has passed the numbers that it used.
  const live = options.pcap === undefined;
  const first = live ? Date.now() : 0;

  const items: Item[] = [];
  const tois = new Set<number>();
  let toi = first;
  for (const { file, contentLocation } of plan.files) {
    const gzipTo = scratch && join(scratch, `${items.length}.gz`);
    const { path, ...described } = await describeFile(file, { gzipTo, signal });
    toi = nextToi(toi, tois);
    tois.add(toi);
    items.push({ file, path, object: { toi, contentLocation, ...described }, roundsSent: 0 });
  }
  signal.throwIfAborted();

  const report = new SendReport(items, plan, options);
  const broadcast = new Broadcast(items, plan, options, first, report);
  try {
    await broadcast.run(signal);
  } finally {
    report.clear();
  }
  if (live) await sleep(Math.max(0, broadcast.nextFdtInstance - Date.now()));
  report.finish();
}
