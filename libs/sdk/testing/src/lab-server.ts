// `bmsc serve` in a process of its own, on ports and a data directory that nothing else uses.
import type { SpawnOptions } from 'node:child_process';
import { join } from 'node:path';
import { connectToLab, readLabFile, type Connection, type LabFile, type XmbClient } from '@bmsc/xmb-client';
import { claimPorts, type PortBlock } from './ports';
import { BMSC, spawnProgram, type ProgramResult, type RunningProgram } from './program';
import { ThrowAwayFolder } from './throw-away-folder';

/** By the keys of the configuration file. */
export type LabSettings = Record<string, string | number | boolean | object | undefined>;

export interface Launch extends SpawnOptions {
  settings?: LabSettings;
  flags?: string[];
}

const START_MS = 120_000;
const STOP_MS = 30_000;

/** The environment without the user's own database and settings. */
export const cleanEnv = (): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(BMSC_|DATABASE_URL|REDIS_URL)/.test(name)));

export function asVariables(settings: LabSettings): Record<string, string> {
  const text = (value: NonNullable<LabSettings[string]>): string =>
    Array.isArray(value) ? value.join(',') : typeof value === 'object' ? JSON.stringify(value) : String(value);
  return Object.fromEntries(
    Object.entries(settings).flatMap(([key, value]) =>
      value === undefined ? [] : [[`BMSC_${key.toUpperCase().replaceAll('-', '_')}`, text(value)]],
    ),
  );
}

export class LabServer {
  folder!: string;
  dataDir!: string;
  process!: RunningProgram;
  file!: LabFile;
  xmb!: XmbClient;
  operator!: Connection;
  private block: PortBlock | undefined;
  private home: ThrowAwayFolder | undefined;

  get ports(): PortBlock {
    return (this.block ??= claimPorts());
  }

  /** Makes its folder, and gives the path of the data directory, which may be filled before the start. */
  prepare(): string {
    this.folder = this.ownFolder.path;
    return (this.dataDir = join(this.folder, 'data'));
  }

  private get ownFolder(): ThrowAwayFolder {
    return (this.home ??= new ThrowAwayFolder());
  }

  /** Starts it, or starts it again on the same data. `env` is added to the environment, and beats `settings`. */
  async launch({ settings = {}, flags = [], env, ...options }: Launch = {}): Promise<void> {
    this.prepare();
    const variables = {
      ...asVariables({ ...this.ports.settings, 'announcement-lead-ms': 0 }),
      ...asVariables(settings),
    };
    this.process = spawnProgram(process.execPath, [BMSC, 'serve', '--data-dir', this.dataDir, ...flags], {
      ...options,
      env: { ...cleanEnv(), ...variables, ...env },
    });
    this.ownFolder.guard(this.process.child);
    await this.within(START_MS, this.process.waitFor(/bmsc is ready/)).catch((cause: unknown) => {
      const said = this.process.output.stderr.trim() || `it was not ready within ${START_MS / 1000} s, or was killed`;
      throw new Error(`The lab did not start: ${said}`, { cause });
    });
    this.file = await readLabFile(this.dataDir);
    Object.assign(this, await connectToLab(this.file));
  }

  /** Ends the process and keeps its data. */
  halt(): Promise<ProgramResult> {
    return this.within(STOP_MS, this.process.stop());
  }

  /** Ends the process, removes its folder and frees its ports. */
  async dispose(): Promise<void> {
    const { home, block } = this;
    this.home = this.block = undefined;
    try {
      if (this.process) await this.halt();
    } finally {
      await home?.remove();
      block?.release();
    }
  }

  /** Kills the process if `outcome` takes longer. */
  private within<Result>(ms: number, outcome: Promise<Result>): Promise<Result> {
    const { child } = this.process;
    const timer = setTimeout(() => child.kill('SIGKILL'), ms);
    return outcome.finally(() => clearTimeout(timer));
  }
}
