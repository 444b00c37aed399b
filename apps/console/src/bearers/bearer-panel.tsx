// All the instruments of one bearer.
import type { BearerView } from '@bmsc/model';
import type { ReactNode } from 'react';
import type { SessionAddress } from '../sessions/address';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { ANNOUNCEMENT_CHANNEL, isOnAir } from './bearer';
import { CaptureForm } from './capture-form';
import { DocumentsCard } from './documents-card';
import { LossSlider } from './loss-slider';
import { Scope } from './scope';
import './bearers.css';

interface BearerPanelProps {
  title: string;
  /** Absent for the announcement channel. */
  bearer?: BearerView;
  /** Those whose loss can be set here. */
  sessions?: SessionAddress[];
  /** Stands beside the documents. */
  children?: ReactNode;
}

export function AirBadge({ bearer }: { bearer?: BearerView }): ReactNode {
  return !bearer || isOnAir(bearer) ? <Badge tone="good">On air</Badge> : <Badge>Booked</Badge>;
}

export function BearerPanel({ title, bearer, sessions = [], children }: BearerPanelProps): ReactNode {
  const id = bearer?.id ?? ANNOUNCEMENT_CHANNEL;
  const facts = bearer && (
    <>
      {bearer.sessions.length > 1 && <span className="muted">Shared by {bearer.sessions.length} sessions</span>}
      <code className="muted">{`${bearer.address}:${bearer.port}`}</code>
      <AirBadge bearer={bearer} />
    </>
  );
  return (
    <>
      <Card title={title} actions={facts} flush>
        <div className="instrument">
          <Scope key={id} bearer={id} setKbps={bearer?.['wire-kbps']} />
          <div className="controls">
            {sessions.map((at) => (
              <LossSlider
                key={at.id}
                at={at}
                label={sessions.length > 1 ? `Channel loss of session ${at.id}` : 'Channel loss'}
              />
            ))}
            <CaptureForm bearer={id} />
          </div>
        </div>
      </Card>
      <div className="columns">
        {children}
        <DocumentsCard key={id} bearer={id} />
      </div>
    </>
  );
}
