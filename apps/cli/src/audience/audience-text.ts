// The results of an audience, for the terminal.
import type { AudienceSummary, FileTally } from '@bmsc/audience';
import { formatBytes, printable } from '../terminal/text';

const OUTCOMES = [
  ['broadcast', 'Complete by broadcast'],
  ['fec', 'Complete by FEC'],
  ['repair', 'Complete by repair'],
  ['incomplete', 'Incomplete'],
  ['missed', 'Missed'],
] as const;

const row = (label: string, value: string | number, note = ''): string =>
  `${label.padEnd(22)}${String(value).padStart(10)}  ${note}`.trimEnd();
const share = (part: number, whole: number): string =>
  whole > 0 ? `${((100 * part) / whole).toFixed(1).padStart(5)} %` : '';

export function fileLine(file: FileTally): string {
  const counts = OUTCOMES.filter(([name]) => file[name] > 0).map(([name]) => `${name} ${file[name]}`);
  const repair = file.repairBytes > 0 ? [`${formatBytes(file.repairBytes)} of repair`] : [];
  return `${printable(file.fileUri)} (${formatBytes(file.size)}): ${[...counts, ...repair].join(', ')}`;
}

export function summaryText(summary: AudienceSummary): string {
  const { packets, reports } = summary;
  const copies = OUTCOMES.reduce((sum, [name]) => sum + summary[name], 0);
  return [
    '',
    row('Receivers', summary.receivers),
    row('Files', summary.files),
    row('Packets lost', packets.dropped, share(packets.dropped, packets.dropped + packets.received)),
    ...OUTCOMES.map(([name, label]) => row(label, summary[name], share(summary[name], copies))),
    row('Bytes of repair', formatBytes(summary.repairBytes)),
    row('Reception reports', reports.reception),
    row('Consumption reports', reports.consumption),
    ...(reports.failed > 0 ? [row('Reports not taken', reports.failed)] : []),
  ].join('\n');
}
