// `npm run bench [-- SUITE...]`: runs the benchmarks, and fails when one misses its target.
import { cpus } from 'node:os';
import { announcementSuite } from './announcement';
import { bearersSuite } from './bearers';
import { bodiesSuite } from './bodies';
import { consoleSuite } from './console';
import { fecSuite } from './fec';
import { idleSuite } from './idle';
import { libfluteSuite } from './libflute';
import { liveSuite } from './live';
import { memorySuite } from './memory';
import { objectsSuite } from './objects';
import { plannerSuite, plannerTablesSuite } from './planner';
import { packetsSuite } from './packets';
import { rateSuite } from './rate';
import { receiveLossSuite, receiveSuite } from './receive';
import { repairSuite } from './repair';
import { formatMeasure, type Measure } from './report';
import { sendSuite, spoolSuite } from './send';
import { sessionsSuite } from './sessions';
import { startupSuite } from './startup';

const SUITES: Record<string, () => AsyncIterable<Measure> | Iterable<Measure>> = {
  fec: fecSuite,
  receive: receiveSuite,
  'receive-loss': receiveLossSuite,
  planner: plannerSuite,
  'planner-tables': plannerTablesSuite,
  rate: rateSuite,
  memory: memorySuite,
  send: sendSuite,
  libflute: libfluteSuite,
  spool: spoolSuite,
  bearers: bearersSuite,
  announcement: announcementSuite,
  sessions: sessionsSuite,
  objects: objectsSuite,
  bodies: bodiesSuite,
  idle: idleSuite,
  console: consoleSuite,
  startup: startupSuite,
  live: liveSuite,
  packets: packetsSuite,
  repair: repairSuite,
};

async function main(names: string[]): Promise<void> {
  const unknown = names.find((name) => !(name in SUITES));
  if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(SUITES).join(', ')}.`);
  console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}`);
  for (const name of names.length ? names : Object.keys(SUITES)) {
    for await (const measure of SUITES[name]()) {
      console.log(formatMeasure(measure));
      if (measure.target?.met === false) process.exitCode = 1;
    }
  }
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
