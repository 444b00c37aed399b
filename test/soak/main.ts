// `npm run soak -- [--minutes N] [--seed N]`: half an hour and a new seed by default.
import { randomInt } from 'node:crypto';
import { parseArgs } from 'node:util';
import { faultsOf } from './judge';
import { report } from './report';
import { soak } from './soak';

/** A shorter run has too few samples. In a much longer one the TOIs would come round, which the witness takes for reuse. */
const MINUTES = { least: 10, most: 480 };

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      minutes: { type: 'string', default: '30' },
      seed: { type: 'string', default: String(randomInt(2 ** 31)) },
    },
  });
  const whole = (name: keyof typeof values, least: number, most: number): number => {
    const value = Number(values[name]);
    if (/^\d+$/.test(values[name]) && value >= least && value <= most) return value;
    throw new Error(`--${name} is "${values[name]}", and must be a whole number from ${least} to ${most}.`);
  };
  const [minutes, seed] = [whole('minutes', MINUTES.least, MINUTES.most), whole('seed', 0, 2 ** 32 - 1)];
  console.log(`Seed ${seed}, ${minutes} minutes`);
  const outcome = await soak(minutes * 60_000, seed);
  console.log(report(outcome));
  if (faultsOf(outcome).length > 0) process.exitCode = 1;
}

main()
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 2;
  })
  // After an error the workloads are still running.
  .finally(() => process.stdout.write('', () => process.exit()));
