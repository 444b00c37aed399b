// A temporary folder that is removed, with the process that works in it, even when its owner is killed.
import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

// The keeper reads the id of the process at work, a line at each change, until our end of the pipe closes. It gives that
// process 20 s to end. An orphan stays a zombie where nothing reaps it, as in many containers.
const KEEPER = `
while read -r line; do pid=$line; done
runs() { kill -0 "$pid" && ! grep -qs '^State:.Z' "/proc/$pid/status"; }
if [ -n "$pid" ] && kill -TERM "$pid"; then
  tenths=0
  while runs && [ $((tenths += 1)) -le 200 ]; do sleep 0.1; done
  runs && kill -KILL "$pid"
fi
for attempt in 1 2 3 4 5; do rm -rf -- "$1" && break; sleep 1; done`;

export class ThrowAwayFolder {
  readonly path = mkdtempSync(join(resolve(tmpdir()), 'bmsc-lab-'));
  /** In a session of its own, which the signals for our process group do not reach. */
  private readonly keeper = spawn('/bin/sh', ['-c', KEEPER, 'bmsc-lab-keeper', this.path], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  private readonly keeperEnded = new Promise((ended) => this.keeper.on('exit', ended).on('error', ended));
  private worker: ChildProcess | undefined;

  constructor() {
    this.keeper.unref();
    (this.keeper.stdin as Socket).on('error', () => undefined).unref();
  }

  /** Names the process to end before the folder goes, in place of any earlier one. */
  guard(worker: ChildProcess): void {
    this.worker = worker;
    this.keeper.stdin.write(`${worker.pid ?? ''}\n`);
    // Its id may go to a stranger.
    worker.once('exit', () => this.worker === worker && this.keeper.stdin.write('\n'));
  }

  async remove(): Promise<void> {
    this.keeper.ref();
    this.keeper.stdin.end();
    await this.keeperEnded;
    // The keeper is silent, and may have been killed.
    await rm(this.path, { recursive: true, force: true });
  }
}
