import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ALTERED, StampChecker, stampMs } from './integrity-stamp';

const folder = mkdtempSync(join(tmpdir(), 'bmsc-seal-'));
const path = join(folder, 'object');
const hash = createHash('sha256').update('whole').digest('hex');
afterEach(() => jest.restoreAllMocks());
afterAll(() => rmSync(folder, { recursive: true }));

it.each([
  ['refuses', () => Promise.reject(Object.assign(new Error('not ours'), { code: 'EPERM' }))],
  ['ignores', () => Promise.resolve()],
  ['rounds', () => Promise.resolve(utimesSync(path, new Date(), new Date(stampMs(hash) - 1000)))],
])('hashes an object once, and still sees a write, where the file system %s the stamp', async (_, utimes) => {
  writeFileSync(path, 'whole');
  utimesSync(path, 1.5e9, 1.5e9);
  const file = await open(path);
  const stamping = jest.spyOn(Object.getPrototypeOf(file), 'utimes').mockImplementation(utimes);
  await file.close();
  const checker = new StampChecker();

  expect([await checker.faultOf(path, hash), await checker.faultOf(path, hash)]).toEqual([undefined, undefined]);
  expect(stamping).toHaveBeenCalledTimes(1);
  expect(checker.wholeAtMs(hash)).toBe(statSync(path).mtimeMs);
  writeFileSync(path, 'wrong');
  expect(await checker.faultOf(path, hash)).toBe(ALTERED);
});
