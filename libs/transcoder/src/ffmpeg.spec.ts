import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

it('fails the job, and not the process, when no descriptor is left for ffmpeg', () => {
  const script = `
    const { Ffmpeg } = require(process.argv[1]);
    const { stdout } = process;
    try { for (;;) fs.openSync('/dev/null'); } catch {}
    new Ffmpeg().run('ffmpeg', [], { cwd: '/', signal: new AbortController().signal })
      .catch((error) => stdout.write(error.message));`;
  const built = join(__dirname, '../../../dist/libs/transcoder/src/ffmpeg.js');
  const line = ['-c', 'ulimit -n 128; exec "$@"', 'sh', process.execPath, '-e', script, built];
  expect(String(execFileSync('/bin/sh', line))).toBe('ffmpeg cannot be started (too many open files)');
});
