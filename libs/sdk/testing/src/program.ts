// Runs a program and keeps what it writes.
import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { dirname, join } from 'node:path';

export const BMSC = join(dirname(require.resolve('#package')), 'bin/bmsc.js');

/** Of each output. Beyond it the older half is dropped. */
const MAX_CHARACTERS = 2 ** 27;

export interface ProgramResult {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

export interface RunningProgram {
  child: ChildProcess;
  /** What it has written so far. */
  output: Pick<ProgramResult, 'stdout' | 'stderr'>;
  finished: Promise<ProgramResult>;
  /** Resolves when either output has matched, and rejects with the output if the command ends first. */
  waitFor(pattern: RegExp): Promise<RegExpExecArray>;
  stop(signal?: NodeJS.Signals): Promise<ProgramResult>;
}

export function spawnProgram(program: string, args: string[], options: SpawnOptions = {}): RunningProgram {
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  const watchers = new Set<() => void>();
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text: string) => {
      output[name] += text;
      if (output[name].length > MAX_CHARACTERS) output[name] = output[name].slice(-MAX_CHARACTERS / 2);
      for (const watch of watchers) watch();
    });
  }
  const finished = new Promise<ProgramResult>((done, fail) => {
    child.on('error', fail).on('close', (code, signal) => done({ code, signal, ...output }));
  });
  const waitFor = (pattern: RegExp): Promise<RegExpExecArray> =>
    new Promise((found, fail) => {
      const watch = (): void => {
        const match = pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
        if (!match) return;
        watchers.delete(watch);
        found(match);
      };
      watchers.add(watch);
      watch();
      const ended = ({ code }: ProgramResult): void =>
        fail(new Error(`The command ended with ${code} before ${pattern}:\n${output.stdout}${output.stderr}`));
      finished.then(ended, fail);
    });
  const stop = (signal: NodeJS.Signals = 'SIGINT'): Promise<ProgramResult> => {
    child.kill(signal);
    return finished;
  };
  return { child, output, finished, waitFor, stop };
}
