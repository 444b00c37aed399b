// What is stored carries its version, and what a newer bmsc has stored is refused.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runCli } from '../support/cli';
import { queryLab } from '../support/database';
import { cleanEnv, Lab } from '../support/lab';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();

it.each([
  ['2\r\n', /has format 2, and this bmsc reads up to 1\. It was left untouched/],
  ['', /format is damaged/],
])('writes nothing into a data directory whose format is %j', async (format, message) => {
  const dataDir = dirname(scratch.write('format', format));
  const { code, stderr } = await runCli(['serve', '--data-dir', dataDir], { env: cleanEnv() });
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(message) });
  expect(readdirSync(dataDir)).toEqual(['format']);
  expect(readFileSync(join(dataDir, 'format'), 'utf8')).toBe(format);
});

it('marks a new data directory, and refuses a database that a newer bmsc has migrated', async () => {
  const lab = await new Lab().start();
  try {
    expect(readFileSync(join(lab.dataDir, 'format'), 'utf8')).toBe('1\n');
    await queryLab(lab, "INSERT INTO migrations (timestamp, name) VALUES (9000000000000, 'Future9000000000000')");
    await lab.process.stop();
    await expect(lab.start()).rejects.toThrow(/a newer bmsc has migrated it \(Future9000000000000\)/);
  } finally {
    await lab.stop();
  }
});
