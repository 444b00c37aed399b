// Runs ffmpeg and ffprobe so that neither outlives this process, however it ends.
import { spawn } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { CAPABILITY_KINDS, readCapabilities, readErrors, TranscodeError } from '@bmsc/transcoding';

// The watchdog reads descriptor 3 until our end closes, then kills its own process group. The shell reads no argument.
const WITH_WATCHDOG = '( (read -r _ <&3; kill -KILL 0) >/dev/null 2>&1 & ); exec "$@" 3<&-';
const MAX_LOG_LENGTH = 16_384;
const NOT_RUNNABLE = [126, 127];
/** Files can wait, and packets on air cannot. */
const BACKGROUND_PRIORITY = 5;

/** Since version 6.1, ffmpeg ends with the negated number of a system error. */
const SHORTAGE_OF_STATUS = new Map(
  (['ENOSPC', 'EDQUOT', 'EMFILE', 'ENFILE'] as const).map((code) => [256 - constants.errno[code], code]),
);
const SHORTAGES_AT_START = ['EMFILE', 'ENFILE', 'EAGAIN', 'ENOMEM'];

/** The node lacked something, and the same job may succeed later. */
export class Shortage extends TranscodeError {
  constructor(
    message: string,
    readonly code: string,
  ) {
    super(message);
  }
}

export type Program = 'ffmpeg' | 'ffprobe';

export interface Place {
  cwd: string;
  signal: AbortSignal;
}

export interface Ending {
  /** The start of its standard error. */
  log: string;
  /** Undefined for status 0. */
  failure?: string;
  /** The system's error code, if the failure was for want of something. */
  shortage?: string;
}

export interface Running {
  pid?: number;
  stdin: Writable;
  stdout: Readable;
  /** Does not reject. It waits until `stdout` has been read, unless the signal ended the program. */
  ended: Promise<Ending>;
}

export class Ffmpeg {
  private readonly paths: Record<Program, string>;

  constructor(path = 'ffmpeg') {
    const name = basename(path).includes('ffmpeg') ? basename(path).replace('ffmpeg', 'ffprobe') : 'ffprobe';
    this.paths = { ffmpeg: path, ffprobe: join(dirname(path), name) };
  }

  start(program: Program, args: string[], { cwd, signal }: Place): Running {
    signal.throwIfAborted();
    const { PATH, LD_LIBRARY_PATH } = process.env;
    const child = spawn('/bin/sh', ['-c', WITH_WATCHDOG, 'watchdog', this.paths[program], ...args], {
      cwd,
      detached: true,
      // It reads what providers send, so it gets none of our secrets.
      env: { PATH, LD_LIBRARY_PATH, LC_ALL: 'C' },
      stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    });
    if (!child.stdio) {
      // Node then makes no pipes, and an error that nobody hears would end the process.
      child.on('error', () => undefined);
      throw new Shortage(`${program} cannot be started (too many open files)`, 'EMFILE');
    }
    const release = (): void => void child.stdio[3]?.destroy();
    const kill = (): void => {
      release();
      child.stdout.destroy();
    };
    signal.addEventListener('abort', kill);
    let log = '';
    child.stdin.on('error', () => undefined);
    child.stderr.setEncoding('utf8').on('data', (more: string) => (log += more.slice(0, MAX_LOG_LENGTH - log.length)));
    const ended = new Promise<Ending>((resolve) => {
      child.on('exit', release);
      child.on('error', (error: NodeJS.ErrnoException) =>
        resolve({
          log,
          failure: `${program} cannot be started (${error.code})`,
          shortage: SHORTAGES_AT_START.find((code) => code === error.code),
        }),
      );
      child.on('close', (status, killer) => {
        if (status === 0) return resolve({ log });
        if (status === null) return resolve({ log, failure: `${program} was ended by ${killer}` });
        const otherwise = NOT_RUNNABLE.includes(status)
          ? `${program} cannot be run`
          : `${program} ended with status ${status}`;
        resolve({ log, failure: readErrors(log) ?? otherwise, shortage: SHORTAGE_OF_STATUS.get(status) });
      });
    }).finally(() => signal.removeEventListener('abort', kill));
    return { pid: child.pid, stdin: child.stdin, stdout: child.stdout, ended };
  }

  /** Runs it to its end in the background. Throws only when the signal is aborted, or for a `Shortage`. */
  async run(program: Program, args: string[], place: Place): Promise<Ending & { output: string }> {
    const { pid, stdin, stdout, ended } = this.start(program, args, place);
    stdin.end();
    try {
      if (pid) setPriority(pid, BACKGROUND_PRIORITY);
    } catch {
      // It has ended already, or this process runs lower still.
    }
    const [output, ending] = await Promise.all([text(stdout).catch(() => ''), ended]);
    place.signal.throwIfAborted();
    if (ending.failure && ending.shortage) throw new Shortage(ending.failure, ending.shortage);
    return { ...ending, output };
  }

  async examine(signal: AbortSignal): Promise<{ version: string; capabilities: string[] }> {
    const ask = async (program: Program, question: string): Promise<string> => {
      const { output, failure } = await this.run(program, ['-hide_banner', question], { cwd: '/', signal });
      if (failure) throw new Error(`${failure}; install it, or set ffmpeg-path (tried: ${this.paths[program]})`);
      return output;
    };
    const capabilities: string[] = [];
    for (const kind of CAPABILITY_KINDS) capabilities.push(...readCapabilities(kind, await ask('ffmpeg', `-${kind}s`)));
    return { version: /version (\S+)/.exec(await ask('ffprobe', '-version'))?.[1] ?? 'unknown', capabilities };
  }
}
