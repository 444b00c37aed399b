// The time axis of the schedule, and a session's bar on it.
import type { SessionOutline } from '@bmsc/xmb-format';
import type { ReactNode } from 'react';
import type { Tone } from '../ui/badge';
import { formatClock, formatDay, formatTime } from '../ui/format';

const HOUR = 3600;
const DAY = 24 * HOUR;

/** The spans to choose from, each with the seconds between its ticks. */
export const SPANS = [
  { name: '10 minutes', seconds: 600, tick: 120 },
  { name: '1 hour', seconds: HOUR, tick: 600 },
  { name: '6 hours', seconds: 6 * HOUR, tick: HOUR },
  { name: '1 day', seconds: DAY, tick: 4 * HOUR },
  { name: '1 week', seconds: 7 * DAY, tick: DAY },
];

/** In Unix seconds. */
export interface View {
  from: number;
  seconds: number;
  tick: number;
  now: number;
}

const shareOf = ({ from, seconds }: View, time: number): number => (time - from) / seconds;
const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
const within = (share: number): number => Math.min(Math.max(share, 0), 1);

/** Ticks fall on round local times. */
function ticksOf({ from, seconds, tick }: View): number[] {
  const zone = new Date(from * 1000).getTimezoneOffset() * 60;
  const first = Math.ceil((from - zone) / tick) * tick + zone;
  return Array.from({ length: Math.ceil((from + seconds - first) / tick) }, (_, index) => first + index * tick);
}

function tickLabel(time: number, { tick }: View): string {
  const clock = formatClock(time * 1000).slice(0, 5);
  return tick === DAY || clock === '00:00' ? formatDay(time * 1000).slice(5) : clock;
}

export function Axis({ view }: { view: View }): ReactNode {
  // A label at the very edge would be cut.
  const ticks = ticksOf(view).filter((time) => Math.abs(shareOf(view, time) - 0.5) < 0.44);
  return (
    <div className="track" aria-hidden>
      {ticks.map((time) => (
        <span
          key={time}
          className={Math.floor(time / view.tick) % 2 ? 'tick minor' : 'tick'}
          style={{ left: percent(shareOf(view, time)) }}
        >
          {tickLabel(time, view)}
        </span>
      ))}
    </div>
  );
}

/** Where the lines of every track go, as properties for the style sheet. */
export function gridOf(view: View): Record<string, string> {
  return {
    '--first-tick': shareOf(view, ticksOf(view)[0]).toFixed(4),
    '--tick': (view.tick / view.seconds).toFixed(4),
    '--now': percent(shareOf(view, view.now)),
  };
}

export function Bar({ view, session, tone }: { view: View; session: SessionOutline; tone: Tone }): ReactNode {
  const { start, stop } = session;
  const [left, right] = [shareOf(view, start), shareOf(view, stop ?? Infinity)];
  if (stop !== null && right <= 0) return <span className="beyond">‹ until {formatTime(stop * 1000)}</span>;
  if (left >= 1) return <span className="beyond later">from {formatTime(start * 1000)} ›</span>;
  const label = `From ${formatTime(start * 1000)} ${stop === null ? 'with no end' : `until ${formatTime(stop * 1000)}`}`;
  return (
    <span
      className={`bar tone-${tone}`}
      role="img"
      aria-label={label}
      title={label}
      style={{ left: percent(within(left)), width: percent(within(right) - within(left)) }}
    />
  );
}
