// Makes an audience grow and shrink while it runs: at given times, or as lines come on standard input.
import { createInterface } from 'node:readline';
import { InvalidArgumentError } from 'commander';
import { decimal, integer, MAX_TIMEOUT_SECONDS } from '../arguments';
import { printable } from '../terminal/text';

export type Resizing = { seconds: number; receivers: number }[] | 'stdin';

const size = integer(0, 100_000);

export function resizing(text: string): Resizing {
  if (text === '-') return 'stdin';
  return text.split(',').map((step) => {
    const parts = step.split(':');
    if (parts.length !== 2) throw new InvalidArgumentError('It must be like 10:500,60:20 (seconds:receivers), or "-".');
    return { seconds: decimal(0, MAX_TIMEOUT_SECONDS)(parts[0]), receivers: size(parts[1]) };
  });
}

/** Gives the function that stops it. */
export function startResizing(steps: Resizing, resize: (receivers: number) => void): () => void {
  if (steps !== 'stdin') {
    const timers = steps.map(({ seconds, receivers }) => setTimeout(resize, seconds * 1000, receivers));
    return () => timers.forEach(clearTimeout);
  }
  const lines = createInterface({ input: process.stdin }).on('line', (line) => {
    try {
      if (line.trim()) resize(size(line.trim()));
    } catch (error) {
      console.error(printable(`The size "${line.slice(0, 40)}" is passed over. ${(error as Error).message}`));
    }
  });
  return () => {
    lines.close();
    process.stdin.destroy();
  };
}
