// The FDT, SDP and announcement of a bearer, as text.
import type { BearerDocuments } from '@bmsc/model';
import { useState, type ReactNode } from 'react';
import { useRead } from '../api/queries';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { CopyButton } from '../ui/copy-button';
import { EmptyState } from '../ui/empty-state';
import { Notice } from '../ui/notice';
import { bearerResource } from './bearer';
import { DocumentText } from './document-text';

const WHEN_THERE_IS_ONE = {
  FDT: 'An FDT goes out with the first file. Sessions of packets have none.',
  SDP: 'A session has an SDP once its flows are known.',
  Announcement: 'A service is announced once one of its sessions is.',
};
type Kind = keyof typeof WHEN_THERE_IS_ONE;

function textsOf(kind: Kind, { fdts, sdps, announcement }: BearerDocuments): { caption: string; text: string }[] {
  const owner = (session: number): string => (session > 0 ? `Session ${session}` : session < 0 ? '5G' : 'MBMS');
  if (kind === 'FDT')
    return fdts.map(({ session, instance, text }) => ({ caption: `${owner(session)} · instance ${instance}`, text }));
  if (kind === 'SDP') return sdps.map(({ session, text }) => ({ caption: owner(session), text }));
  return announcement.map((part) => ({
    caption: `${part['content-type']} · version ${part.version}`,
    text: part.text,
  }));
}

const carriesPacketsOnly = ({ sdps }: BearerDocuments): boolean =>
  sdps.length > 0 && !sdps.some(({ text }) => text.includes('FLUTE/UDP'));

export function DocumentsCard({ bearer }: { bearer: number }): ReactNode {
  const { data, error } = useRead<BearerDocuments>({ path: `${bearerResource(bearer)}/documents` });
  const [chosen, setKind] = useState<Kind>();
  const [held, setHeld] = useState<BearerDocuments>();
  const documents = held ?? data;
  const kind = chosen ?? (documents && carriesPacketsOnly(documents) ? 'SDP' : 'FDT');
  const texts = documents && textsOf(kind, documents);
  const actions = (
    <>
      <div className="switch" role="group" aria-label="Document">
        {(Object.keys(WHEN_THERE_IS_ONE) as Kind[]).map((name) => (
          <Button key={name} kind="quiet" aria-pressed={name === kind} onClick={() => setKind(name)}>
            {name}
          </Button>
        ))}
      </div>
      <Button aria-pressed={held !== undefined} onClick={() => setHeld(held ? undefined : data)}>
        Hold
      </Button>
      <CopyButton text={texts?.map(({ text }) => text).join('\n') ?? ''} />
    </>
  );
  return (
    <Card title="What receivers are told" actions={actions} flush>
      <div key={kind} className="documents" tabIndex={0} role="document" aria-label={kind}>
        <Notice>{error?.message}</Notice>
        {texts?.length === 0 && <EmptyState title={`No ${kind} yet`}>{WHEN_THERE_IS_ONE[kind]}</EmptyState>}
        {texts?.map(({ caption, text }, index) => (
          <figure key={index}>
            <figcaption>{caption}</figcaption>
            <DocumentText text={text} />
          </figure>
        ))}
      </div>
    </Card>
  );
}
