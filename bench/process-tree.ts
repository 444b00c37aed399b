// The processor time of a process and of all that it has started, by program. It reads /proc, so it needs Linux.
import { readdirSync, readFileSync } from 'node:fs';

const TICKS_A_SECOND = 100;

interface Process {
  pid: number;
  parent: number;
  program: string;
  /** Of its children that have ended. */
  reapedSeconds: number;
}

function readProcess(pid: number): Process[] {
  try {
    const [, program, rest] = /\((.*)\) (.*)/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8')) ?? [];
    const fields = rest.split(' ').map(Number);
    return [{ pid, parent: fields[1], program, reapedSeconds: (fields[13] + fields[14]) / TICKS_A_SECOND }];
  } catch {
    return [];
  }
}

/** The scheduler counts nanoseconds, where `stat` counts ticks that an idle process may never fill. */
export function runSeconds(pid: number): number {
  try {
    const threads = readdirSync(`/proc/${pid}/task`);
    const times = threads.map((thread) => parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8')));
    return times.reduce((sum, time) => sum + time, 0) / 1e9;
  } catch {
    return 0;
  }
}

export function treeCpuSeconds(root: number): Map<string, number> {
  const all = readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) ? readProcess(Number(name)) : []));
  const family = all.filter(({ pid }) => pid === root);
  const seconds = new Map<string, number>();
  for (const { pid, program, reapedSeconds } of family) {
    family.push(...all.filter(({ parent }) => parent === pid));
    seconds.set(program, (seconds.get(program) ?? 0) + runSeconds(pid) + reapedSeconds);
  }
  return seconds;
}
