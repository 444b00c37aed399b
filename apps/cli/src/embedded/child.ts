// Runs a program that the terminal's Ctrl-C does not reach, and that ends when this process does, however it ends.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Program {
  /** What messages call it. */
  name: string;
  command: string[];
  cwd: string;
  account?: { uid: number; gid: number };
  input?: string;
  /** A locked descriptor, which the program and all its children then hold. */
  lock?: number;
  /** By default SIGINT, which is PostgreSQL's fast shutdown. */
  stopSignal?: NodeJS.Signals;
}

export interface Server {
  port: number;
  stop(): Promise<void>;
}

// The watchdog reads descriptor 3 until our end closes, then interrupts its own process group, whose id cannot have
// been reused. It is forked twice because PostgreSQL takes the death of an unknown child for a crash.
const WITH_WATCHDOG = '( (read -r _ <&3; kill -INT 0) >/dev/null 2>&1 4>&- & ); exec "$@" 3<&-';
const OUTPUT_LIMIT = 8192;
const LAST_OUTPUT_MS = 200;
const STOP_MS = 20_000;
const PORT_ATTEMPTS = 5;

class Child {
  private readonly process: ChildProcess;
  private output = '';
  /** Resolves to how it ended, which is undefined for status 0. */
  readonly ended: Promise<string | undefined>;

  constructor({ command, cwd, account, input, lock }: Program) {
    this.process = spawn('/bin/sh', ['-c', WITH_WATCHDOG, 'watchdog', ...command], {
      cwd,
      ...account,
      detached: true,
      // The user's PG* variables and language must not reach the private servers.
      env: { PATH: process.env.PATH, LC_ALL: 'C', TZ: 'UTC' },
      stdio: ['pipe', 'pipe', 'pipe', 'pipe', lock ?? 'ignore'],
    });
    // A program that ends before it reads its input is reported by its exit.
    this.process.stdin?.on('error', () => undefined).end(input);
    this.onOutput((text) => (this.output = (this.output + text).slice(-OUTPUT_LIMIT)));
    this.ended = this.waitForEnd().catch((error: Error) => error.message);
  }

  private onOutput(listener: (text: string) => void): void {
    for (const stream of [this.process.stdout, this.process.stderr]) stream?.setEncoding('utf8').on('data', listener);
  }

  private async waitForEnd(): Promise<string | undefined> {
    const closed = new Promise((resolve) => this.process.once('close', resolve));
    const [status, signal] = (await once(this.process, 'exit')) as [number | null, string | null];
    this.process.stdio[3]?.destroy();
    await Promise.race([closed, sleep(LAST_OUTPUT_MS, undefined, { ref: false })]);
    if (signal) return `killed by ${signal}`;
    return status === 0
      ? undefined
      : `status ${status}: ${this.output
          .trim()
          .split(/\s*\n\s*/)
          .slice(-5)
          .join(' | ')}`;
  }

  /** Whether the text appears before the program ends. */
  prints(text: string): Promise<boolean> {
    return new Promise((resolve) => {
      this.onOutput(() => this.output.includes(text) && resolve(true));
      void this.ended.then(() => resolve(false));
    });
  }

  async stop(signal: NodeJS.Signals = 'SIGINT'): Promise<void> {
    this.process.kill(signal);
    const timer = setTimeout(() => this.process.kill('SIGKILL'), STOP_MS);
    await this.ended;
    clearTimeout(timer);
  }
}

export async function runToEnd(program: Program): Promise<void> {
  const failure = await new Child(program).ended;
  if (failure) throw new Error(`${program.name} failed (${failure})`);
}

/** Gives `wanted`, or any port for 0. It rejects if that one is taken. */
async function freePort(wanted = 0): Promise<number> {
  const probe = createServer().listen(wanted, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** Starts a server on a free loopback port, and waits until it prints `readyText`. */
export async function startServer(
  programFor: (port: number) => Program,
  readyText: string,
  onCrash: (error: Error) => void,
): Promise<Server> {
  for (let attempt = 1; ; attempt++) {
    const port = await freePort();
    const program = programFor(port);
    const child = new Child(program);
    if (await child.prints(readyText)) {
      let isStopping = false;
      void child.ended.then((failure = 'it was told to shut down') => {
        if (!isStopping) onCrash(new Error(`${program.name} stopped unexpectedly (${failure})`));
      });
      const stop = (): Promise<void> => {
        isStopping = true;
        return child.stop(program.stopSignal);
      };
      return { port, stop };
    }
    const failure = (await child.ended) ?? 'it ended at once';
    // Another program can take the port between the probe and the server's bind. It may have let go again by now,
    // so a first failure is always tried again.
    const isFree = await freePort(port).then(Boolean, () => false);
    if (attempt === PORT_ATTEMPTS || (isFree && attempt > 1)) {
      throw new Error(`${program.name} did not start (${failure})`);
    }
  }
}
