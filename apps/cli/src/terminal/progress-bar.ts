// One line of progress, redrawn in place on a terminal and silent anywhere else.
import { formatBytes, printable } from './text';

const REDRAW_MS = 100;
const BAR_COLUMNS = 24;
const CLEAR_LINE = '\r\x1b[2K';

type Terminal = Pick<NodeJS.WriteStream, 'isTTY' | 'columns'> & { write(text: string): unknown };

export class ProgressBar {
  private drawnAtMs: number | undefined;

  constructor(private readonly terminal: Terminal = process.stderr) {}

  update(label: string, doneBytes: number, totalBytes: number): void {
    const now = performance.now();
    if (!this.terminal.isTTY || (this.drawnAtMs !== undefined && now - this.drawnAtMs < REDRAW_MS)) return;
    this.drawnAtMs = now;
    const share = totalBytes > 0 ? Math.min(1, doneBytes / totalBytes) : 1;
    const bar = '█'.repeat(Math.floor(share * BAR_COLUMNS)).padEnd(BAR_COLUMNS, '░');
    const percent = String(Math.floor(share * 100)).padStart(3);
    const line = `${bar} ${percent} %  ${formatBytes(doneBytes)} of ${formatBytes(totalBytes)}  ${printable(label)}`;
    // A line that wraps cannot be redrawn.
    this.terminal.write(CLEAR_LINE + line.slice(0, (this.terminal.columns || 80) - 1));
  }

  /** Call it before printing anything else, and at the end. The next update draws the bar again. */
  clear(): void {
    if (this.drawnAtMs !== undefined) this.terminal.write(CLEAR_LINE);
    this.drawnAtMs = undefined;
  }
}
