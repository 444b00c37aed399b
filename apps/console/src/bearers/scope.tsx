// A bearer's chart with its readings, and the progress of the files on air.
import type { BearerSample } from '@bmsc/model';
import { useMemo, useState, type ReactNode } from 'react';
import { formatBytes, formatClock, formatCount, formatRate, lastSegment } from '../ui/format';
import { RateChart } from './rate-chart';
import { lostPercent, PARTS, type Rates, ratesBySecond } from './rates';
import { useSamples, WINDOW_SECONDS } from './samples';

function Reading({ name, mark, children }: { name: string; mark: string; children: ReactNode }): ReactNode {
  return (
    <div role="group" aria-label={name}>
      <span className="muted">
        <i className={`mark ${mark}`} />
        {name}
      </span>
      <strong>{children}</strong>
    </div>
  );
}

function Readings({ rates }: { rates: Rates }): ReactNode {
  return (
    <div className="readings">
      {PARTS.map(({ key, name }) => (
        <Reading key={key} name={name} mark={key}>
          {formatRate(rates[key])}
        </Reading>
      ))}
      <Reading name="Lost" mark="lost">
        {lostPercent(rates).toFixed(1)} %
      </Reading>
      <Reading name="Set rate" mark="set">
        {formatRate(rates.set)}
      </Reading>
    </div>
  );
}

function FileProgress({ file }: { file: NonNullable<BearerSample['flows'][number]['file']> }): ReactNode {
  const { location, toi, 'sent-bytes': sent, 'total-bytes': total } = file;
  const name = lastSegment(location);
  return (
    <div className="file-progress">
      <code title={location}>{name}</code>
      <progress aria-label={`Progress of ${name}`} value={total ? sent / total : 1} />
      <small className="muted">
        TOI {toi} · {sent < total ? `${formatBytes(sent)} of ${formatBytes(total)}` : `${formatBytes(total)} sent`}
      </small>
    </div>
  );
}

function healthOf(time: number, sample: BearerSample | undefined): string {
  if (!sample) return `${formatClock(time * 1000)} · Nothing was sent in this second`;
  const { packets, dropped, 'queued-packets': queued, 'lateness-ms': lateMs } = sample;
  return [
    formatClock(time * 1000),
    `${formatCount(packets.source + packets.repair + packets.fdt)} packets`,
    `${formatCount(queued)} queued`,
    `${formatCount(dropped.overflow + dropped.invalid + dropped.discarded)} dropped before the channel`,
    `at most ${lateMs.toFixed(1)} ms late`,
  ].join(' · ');
}

/** Without `setKbps`, the set rate is that of the last sample. */
export function Scope({ bearer, setKbps }: { bearer: number; setKbps?: number }): ReactNode {
  const { samples, endTime } = useSamples(bearer);
  const [pointed, setPointed] = useState<number>();
  const rates = useMemo(
    () => ratesBySecond(samples, endTime, WINDOW_SECONDS, setKbps ?? samples.at(-1)?.['wire-kbps'] ?? 0),
    [samples, endTime, setKbps],
  );
  const shown = rates[pointed ?? rates.length - 1];
  return (
    <div className="scope">
      <Readings rates={shown} />
      <RateChart rates={rates} onPoint={setPointed} />
      <small className="muted">
        {healthOf(
          shown.time,
          samples.find(({ time }) => time === shown.time),
        )}
      </small>
      {samples.at(-1)?.flows.map(({ session, file }) => file && <FileProgress key={session} file={file} />)}
    </div>
  );
}
