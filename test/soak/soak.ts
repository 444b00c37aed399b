// One run: the workloads from start to end, kills in its middle, and samples throughout.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { MbmsClient } from '@bmsc/client';
import { startOrigin } from '../support/origin';
import { trendsOf } from './growth';
import { faultsOf, type Outcome } from './judge';
import { killAtRandom, senderOutages } from './kills';
import { balanceOfPackets } from './packet-ledger';
import { Provider } from './provider';
import { Roles } from './roles';
import { Sampler } from './sampler';
import { scheduleOf } from './schedule';
import { carousel, pulledFiles, pushedFiles } from './workloads/files';
import { liveChannel } from './workloads/live';
import { streaming, transportMode } from './workloads/packets';
import { shortSessions } from './workloads/short-sessions';
import type { Stage } from './workloads/stage';

const LOSS_PERCENT = 5;

export async function soak(lengthMs: number, seed: number): Promise<Outcome> {
  const roles = new Roles();
  const undo: (() => unknown)[] = [() => roles.stop()];
  const interrupted = new Promise<never>((_, fail) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => fail(new Error('Interrupted.')));
    for (const event of ['uncaughtException', 'unhandledRejection']) process.once(event, fail);
  });
  let isSound = false;
  try {
    const outcome = await Promise.race([run(roles, undo, lengthMs, seed), roles.crash, interrupted]);
    isSound = faultsOf(outcome).length === 0;
    return outcome;
  } finally {
    for (const step of undo.reverse()) await step();
    if (isSound) roles.removeFolder();
    else console.log(`The logs, the samples and the data are kept in ${roles.folder}`);
  }
}

async function run(roles: Roles, undo: (() => unknown)[], lengthMs: number, seed: number): Promise<Outcome> {
  const { xmb, sach } = await roles.start();
  const origin = await startOrigin();
  undo.push(origin.close);
  const client = await MbmsClient.start({
    sach,
    seed,
    lossPercent: LOSS_PERCENT,
    cacheDir: roles.folder,
    availabilitySeconds: 120,
    timeShiftSeconds: 120,
  });
  undo.push(() => client.close());
  const sampler = await Sampler.open(roles);
  undo.push(() => sampler.close());

  const stage: Stage = { provider: new Provider(xmb, origin), origin, client, undo };
  const ofObjects = [];
  for (const open of [pushedFiles, pulledFiles, carousel, shortSessions]) ofObjects.push(await open(stage));
  ofObjects.push(await liveChannel(stage, 'DASH'), await liveChannel(stage, 'HLS'));
  const ofPackets = [await streaming(stage), await transportMode(stage)];

  const startMs = Date.now();
  const endMs = startMs + lengthMs;
  const schedule = scheduleOf(startMs, endMs);
  const stalls = monitorEventLoopDelay({ resolution: 100 });
  stalls.enable();
  const [kills] = await Promise.all([
    killAtRandom(roles, seed, schedule.kills, startMs),
    sampler.sampleUntil(endMs),
    ...[...ofObjects, ...ofPackets].map((workload) => workload.runUntil(endMs)),
  ]);
  // The last packets wait for their FEC block.
  await sleep(3000);
  const outages = senderOutages(kills);
  return {
    kills,
    startMs,
    objects: ofObjects.map(({ ledger }) => ledger.balance()),
    packets: ofPackets.map(({ ledger }) => balanceOfPackets(ledger, outages)),
    trends: [
      // V8 gives back some 30 MB at times and takes them again, so one period may lie below a process's level.
      ...trendsOf(sampler.ofProcesses, [schedule.filled, schedule.warmedUp], schedule.after),
      ...trendsOf(sampler.ofStores, [schedule.filled], schedule.after),
    ],
    channel: client.packets,
    longestStallMs: stalls.max / 1e6,
  };
}
