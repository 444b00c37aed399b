// `bmsc plan`, as a user runs it.
import { readFileSync } from 'node:fs';
import { readXml } from '@bmsc/xml';
import { CELLS, tolerance } from '../../bench/planner-tables';
import { runCli } from '../support/cli';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const plan = (flags: string) =>
  runCli(`plan --size 51200 --payload 456 --pdu 640 --trials 300 ${flags}`.split(' '), { cwd: scratch.path() });

it.each([0, 7, 21, 34].map((index) => CELLS[index]))(
  'reproduces TR 26.946 table $table for $request.sizeBytes bytes at $request.blerPercent % BLER',
  async ({ request: { sizeBytes, pduBytes, blerPercent }, overheadPercent, idealPercent }) => {
    const trials = sizeBytes < 100_000 ? 3000 : 1000;
    const { stdout } = await plan(
      `--size ${sizeBytes} --pdu ${pduBytes} --bler ${blerPercent} --trials ${trials} --json`,
    );
    const ours = JSON.parse(stdout);
    expect(Math.abs(ours.overheadPercent - overheadPercent)).toBeLessThanOrEqual(tolerance(overheadPercent));
    expect(Math.abs(ours.idealPercent - idealPercent)).toBeLessThanOrEqual(tolerance(idealPercent));
  },
);

it('gives the same plan as a table, as JSON and as a chart', async () => {
  const [text, json] = await Promise.all([plan('--bler 10 --svg plan.svg'), plan('--bler 10% --json')]);
  const { overheadPercent, idealPercent } = JSON.parse(json.stdout);
  expect(text).toMatchObject({ code: 0, stderr: '' });
  expect(text.stdout).toMatch(
    new RegExp(`99 % +${overheadPercent.toFixed(1)} % +${idealPercent.toFixed(1)} % +target`),
  );
  expect(text.stdout).toContain('The best packet has 531 bytes (487 of payload)');
  const chart = readFileSync(scratch.path('plan.svg'), 'utf8');
  expect(() => readXml(chart)).not.toThrow();
  expect(chart).toContain(`Raptor: ${overheadPercent} % for 99 % recovery`);
  expect(chart.match(/<polyline points="(\d+,\d+ ?)+"/g)).toHaveLength(2);
});

it.each([
  [2, '--json', "required option '--bler <percent>'"],
  [2, '--bler 100', 'must be from 0 to below 100'],
  [2, '--bler 1 --target 99.99', 'takes 10000 to 1000000 trials, not 300'],
  [1, '--bler 95 --fec RaptorQ', 'No overhead up to 600 %'],
  [1, '--bler 0 --svg nowhere/plan.svg', 'The chart was not written'],
])('ends with %d for %s', async (code, flags, message) => {
  expect(await plan(flags)).toMatchObject({ code, stderr: expect.stringContaining(message) });
});
