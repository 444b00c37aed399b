import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Ffmpeg, Shortage } from './ffmpeg';

it('fails the job, and not the process, when no descriptor is left for ffmpeg', () => {
  const script = `
    const { Ffmpeg } = require(process.argv[1]);
    const { stdout } = process;
    try { for (;;) fs.openSync('/dev/null'); } catch {}
    new Ffmpeg().run('ffmpeg', [], { cwd: '/', signal: new AbortController().signal })
      .catch((error) => stdout.write(error.message));`;
  const built = join(__dirname, '../../../../dist/libs/delivery/transcoder/src/ffmpeg.js');
  const line = ['-c', 'ulimit -n 128; exec "$@"', 'sh', process.execPath, '-e', script, built];
  expect(String(execFileSync('/bin/sh', line))).toBe('ffmpeg cannot be started (too many open files)');
});

it('knows a shortage by the exit status, and not by words that an input may put into the log', async () => {
  const run = (script: string) =>
    new Ffmpeg('/bin/sh').run('ffmpeg', ['-c', script], { cwd: '/', signal: new AbortController().signal });
  await expect(run('exit 228')).rejects.toBeInstanceOf(Shortage);
  const { failure } = await run('echo "[error] No space left on device" >&2; exit 1');
  expect(failure).toBe('No space left on device');
});
