// A whole and its parts, as one bar with a legend.
import type { ReportSummary } from '@bmsc/xmb-format';
import type { ReactNode } from 'react';
import { formatCount } from '../ui/format';

export interface Share {
  name: string;
  count: number;
  /** The token of its colour. */
  colour: string;
}

const totalOf = (shares: Share[]): number => shares.reduce((sum, { count }) => sum + count, 0);
const percentOf = (count: number, shares: Share[]): string =>
  `${((100 * count) / (totalOf(shares) || 1)).toFixed(1)} %`;

/** Only our own client's reports say what completed a file. */
export function outcomesOf(reception: ReportSummary['reception']): Share[] {
  const complete = [
    { name: 'By broadcast', count: reception['by-broadcast'], colour: '--series-1' },
    { name: 'By FEC', count: reception['by-fec'], colour: '--series-2' },
    { name: 'By repair', count: reception['by-repair'], colour: '--series-3' },
  ];
  const unsaid = reception['files-received'] - totalOf(complete);
  return [
    ...complete,
    ...(unsaid > 0 ? [{ name: 'Not said how', count: unsaid, colour: '--line-strong' }] : []),
    { name: 'Failed', count: reception['files-failed'], colour: '--bad' },
  ];
}

export function ShareBar({ shares }: { shares: Share[] }): ReactNode {
  const says = ({ name, count }: Share): string => `${name}: ${formatCount(count)}`;
  return (
    <div className="share-bar" role="img" aria-label={shares.map(says).join(', ')}>
      {shares.map(
        (share) =>
          share.count > 0 && (
            <span
              key={share.name}
              title={says(share)}
              style={{ flexGrow: share.count, background: `var(${share.colour})` }}
            />
          ),
      )}
    </div>
  );
}

export function ShareChart({ title, shares }: { title: string; shares: Share[] }): ReactNode {
  return (
    <div className="share-chart">
      <h3>{title}</h3>
      <ShareBar shares={shares} />
      <dl>
        {shares.map(({ name, count, colour }) => (
          <div key={name}>
            <dt>
              <i style={{ background: `var(${colour})` }} />
              {name}
            </dt>
            <dd>
              <strong>{formatCount(count)}</strong> <span className="muted">{percentOf(count, shares)}</span>
            </dd>
          </div>
        ))}
      </dl>
    </div>
  );
}
