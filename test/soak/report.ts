// The outcome of a run as text.
import { faultsOf, figure, type Outcome } from './judge';

function table(rows: (string | number)[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => String(row[column]).length)));
  const cell = (value: string | number, column: number): string =>
    column === 0 ? String(value).padEnd(widths[0]) : String(value).padStart(widths[column]);
  return rows.map((row) => row.map(cell).join('  ')).join('\n');
}

export function report(outcome: Outcome): string {
  const { kills, channel, objects, packets, trends } = outcome;
  const faults = faultsOf(outcome);
  const ofAll = kills.filter(({ victims }) => victims.length > 1).length;
  return [
    `\n${kills.length} kills, ${ofAll} of them of all roles. The channel took ${channel.dropped} of ${channel.dropped + channel.received} packets.`,
    `The sources and the client were held up for ${Math.round(outcome.longestStallMs)} ms at most.`,
    table([
      ['Objects', 'acknowledged', 'sent', 'received', 'lost', 'ids reused'],
      ...objects.map((one) => [
        one.session,
        one.acknowledged,
        one.sent,
        one.received,
        one.lost.length,
        one.reused.length,
      ]),
    ]),
    table([
      ['Packets', 'offered', 'received', 'lost in outages', 'lost otherwise', 'damaged'],
      ...packets.map((one) => [
        one.session,
        one.offered,
        one.received,
        one.lostInOutages,
        one.lostMs.length,
        one.damaged,
      ]),
    ]),
    table([
      ['Measure', 'before', 'after', 'limit', 'verdict'],
      ...trends
        .filter(({ before, after }) => before !== 0 || after !== 0)
        .map(({ name, unit, before, after, limit, isFlat }) => [
          `${name}, ${unit}`,
          ...[before, after, limit].map(figure),
          isFlat ? 'flat' : 'NOT FLAT',
        ]),
    ]),
    faults.length === 0 ? 'Passed: nothing was lost, and nothing grew.' : ['Failed:', ...faults].join('\n  '),
  ].join('\n\n');
}
