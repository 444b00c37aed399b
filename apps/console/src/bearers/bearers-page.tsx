// Every bearer, with its load in the last second.
import type { BearerSample, BearerView } from '@bmsc/model';
import { useState, type ReactNode } from 'react';
import { sessionPage } from '../sessions/address';
import { Page } from '../shell/page';
import { Link } from '../shell/router';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { formatCount, formatRate } from '../ui/format';
import { Table } from '../ui/table';
import { ANNOUNCEMENT_CHANNEL, bearerName, isOnAir, sessionsOf, useBearers } from './bearer';
import { AirBadge } from './bearer-panel';
import { lostPercent, PARTS, ratesOf, totalOf } from './rates';
import { useLatestSamples } from './samples';

const ROWS_AT_A_TIME = 50;
const HEADINGS = ['Bearer', 'State', 'Group', 'Sessions', 'Load', 'Sent', 'Set rate', 'Lost'];

export function SessionLinks({ bearer }: { bearer: BearerView }): ReactNode {
  return (
    <span className="row">
      <span className="muted">{bearer.provider}</span>
      {sessionsOf(bearer).map((at) => (
        <Link key={at.id} to={sessionPage(at)}>
          Session {at.id}
        </Link>
      ))}
    </span>
  );
}

function Row({ bearer, sample }: { bearer?: BearerView; sample?: BearerSample }): ReactNode {
  const id = bearer?.id ?? ANNOUNCEMENT_CHANNEL;
  const rates = ratesOf(sample, 0, bearer?.['wire-kbps'] ?? sample?.['wire-kbps'] ?? 0);
  const fullKbps = Math.max(rates.set, totalOf(rates), 1);
  return (
    <tr>
      <td>
        <Link to={`/bearers/${id}`}>{bearerName(id)}</Link>
      </td>
      <td>{(bearer ?? sample) && <AirBadge bearer={bearer} />}</td>
      <td>{bearer && <code>{`${bearer.address}:${bearer.port}`}</code>}</td>
      <td>{bearer && <SessionLinks bearer={bearer} />}</td>
      <td>
        <div className="load">
          {PARTS.map(({ key }) => (
            <i key={key} className={key} style={{ width: `${(100 * rates[key]) / fullKbps}%` }} />
          ))}
        </div>
      </td>
      <td>{sample ? formatRate(totalOf(rates)) : '–'}</td>
      <td>{rates.set ? formatRate(rates.set) : '–'}</td>
      <td className={rates.lost ? 'error' : 'muted'}>{rates.lost ? `${lostPercent(rates).toFixed(1)} %` : '–'}</td>
    </tr>
  );
}

export function BearersPage(): ReactNode {
  const { data, error } = useBearers();
  const latest = useLatestSamples();
  const [shown, setShown] = useState(ROWS_AT_A_TIME);
  const onAir = data?.filter(isOnAir) ?? [];
  const bearers = [...onAir, ...(data?.filter((bearer) => !isOnAir(bearer)) ?? [])];
  const legend = PARTS.map(({ key, name }) => (
    <small key={key} className="muted">
      <i className={`mark ${key}`} />
      {name}
    </small>
  ));
  return (
    <Page title="Bearers" problem={error}>
      <Card
        title={`${formatCount(onAir.length)} on air, ${formatCount(bearers.length - onAir.length)} booked`}
        actions={legend}
        flush
      >
        <Table name="bearers" headings={HEADINGS}>
          <Row sample={latest.get(ANNOUNCEMENT_CHANNEL)} />
          {bearers.slice(0, shown).map((bearer) => (
            <Row key={bearer.id} bearer={bearer} sample={latest.get(bearer.id)} />
          ))}
        </Table>
        {data?.length === 0 && (
          <EmptyState title="No session has a bearer">
            Each session gets one when it is created. <Link to="/new">Create a service</Link> to put one on air.
          </EmptyState>
        )}
      </Card>
      {bearers.length > shown && (
        <div className="row">
          <Button onClick={() => setShown(shown + ROWS_AT_A_TIME)}>Show more</Button>
          <span className="muted">{formatCount(bearers.length - shown)} are not shown.</span>
        </div>
      )}
    </Page>
  );
}
