import { ProgressBar } from './progress-bar';
import { formatBytes } from './text';

function draw(isTTY: boolean, label: string) {
  const written: string[] = [];
  const bar = new ProgressBar({ isTTY, columns: 60, write: (text) => written.push(text) });
  bar.update(label, 500, 2000);
  bar.clear();
  return written;
}

describe('ProgressBar', () => {
  it('draws one line that fits the terminal, keeps escapes out of it, and wipes it', () => {
    const line = `${'█'.repeat(6)}${'░'.repeat(18)}  25 %  500 B of 2.0 kB  \ufffd[31mlong-`;
    expect(draw(true, '\x1b[31mlong-name.bin')).toEqual([`\r\x1b[2K${line}`, '\r\x1b[2K']);
  });

  it('writes nothing into a pipe', () => {
    expect(draw(false, 'a.bin')).toEqual([]);
  });

  it('writes sizes in decimal units', () => {
    expect([0, 999, 1000, 999_999, 5e10].map(formatBytes)).toEqual(['0 B', '999 B', '1.0 kB', '1.0 MB', '50.0 GB']);
  });
});
