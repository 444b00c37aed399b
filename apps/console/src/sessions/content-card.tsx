// How a session is fed, and with what.
import type { SessionView } from '@bmsc/xmb-format';
import type { ReactNode } from 'react';
import { Card } from '../ui/card';
import { CopyLine } from '../ui/copy-line';
import { Command, Curl } from '../ui/curl';
import { EmptyState } from '../ui/empty-state';
import { Facts } from '../ui/facts';
import type { SessionAddress } from './address';
import { DropZone } from './drop-zone';
import { FileTable } from './file-table';
import { PushedFileList } from './pushed-file-list';
import { testSource } from './test-source';

interface ContentProps {
  at: SessionAddress;
  session: SessionView;
}

function PushedFiles({ at, session, url }: ContentProps & { url: string }): ReactNode {
  const files = session['x-bmsc']['pushed-files'] ?? [];
  const open = session['session-state'] !== 'Session Terminated';
  if (!open && files.length === 0)
    return <EmptyState title="No files">The session has ended, and takes no more.</EmptyState>;
  return (
    <>
      {open && <DropZone at={at} />}
      {files.length > 0 && <PushedFileList at={at} url={url} session={session} />}
      {open && <Curl request={{ method: 'PUT', path: url, provider: at.provider, upload: 'FILE' }} />}
    </>
  );
}

function Files({ at, session }: ContentProps): ReactNode {
  const { 'push-url': url, 'file-list': files } = session['files-session'] ?? {};
  if (url) return <PushedFiles at={at} session={session} url={url} />;
  if (files?.length) return <FileTable files={files} />;
  return <EmptyState title="No files are listed">Choose Edit, and give the URLs to fetch.</EmptyState>;
}

function Source({ at, session }: ContentProps): ReactNode {
  const { 'application-session': live, 'streaming-session': streaming, 'x-bmsc': own } = session;
  const transport = session['transport-mode-session'];
  const command = testSource(session);
  return (
    <>
      <Facts
        facts={{
          'Entry point': live?.['application-entry-point-url'],
          Format: live?.['application-service'],
          'Dropped segments': own['dropped-segments']?.toString(),
          Source:
            streaming?.['sdp-url'] ??
            transport?.['userplane-session-description-parameters']['session-description-access-url'],
          'Time shifting': own['time-shift-url'],
          Mode: transport?.['userplane-delivery-mode-configuration'],
          'Send to': own.ingest?.ports?.map((port) => `${own.ingest?.host}:${port}`).join(', '),
          Ingest: transport && (own.ingest?.security === 'none' ? 'Plain UDP' : 'DTLS'),
        }}
      />
      {streaming?.['sdp-url'] === '' && <EmptyState title="No source">Choose Edit, and give an RTSP URL.</EmptyState>}
      {live?.['push-url'] && <CopyLine label="Push URL" text={live['push-url']} />}
      {command && <Command summary="Feed it a test picture with ffmpeg" command={command} caller={live && at} />}
    </>
  );
}

export function ContentCard(props: ContentProps): ReactNode {
  const files = props.session['session-type'] === 'Files';
  return (
    <Card title={files ? 'Files' : 'Source'}>
      <div className="stack">{files ? <Files {...props} /> : <Source {...props} />}</div>
    </Card>
  );
}
