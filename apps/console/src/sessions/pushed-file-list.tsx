// The files in a session's push folder: the latest ones, or all of them a page at a time.
import type { PushedFileView, SessionView } from '@bmsc/xmb-format';
import { useState, type ReactNode } from 'react';
import { useRead } from '../api/queries';
import { Button } from '../ui/button';
import { formatCount } from '../ui/format';
import { Notice } from '../ui/notice';
import { Select } from '../ui/select';
import { sessionResource, type SessionAddress } from './address';
import { FileTable, MAX_ROWS } from './file-table';

const LATEST = 'latest';
/** Each but the first is the `status` of a query. */
const VIEWS: [string, string][] = [
  [LATEST, 'Latest'],
  ['', 'All, oldest first'],
  ['pending,fetched,prepared,transmitting', 'Waiting'],
  ['sent', 'Sent'],
  ['fetch failed,prepare failed,transmission failed', 'Not sent'],
];

interface ListProps {
  at: SessionAddress;
  /** The push URL. */
  url: string;
}

function Pages({ at, url, status }: ListProps & { status: string }): ReactNode {
  const [starts, setStarts] = useState(['0']);
  const query = new URLSearchParams({
    after: starts[starts.length - 1],
    limit: `${MAX_ROWS + 1}`,
    ...(status && { status }),
  });
  const { data, error } = useRead<PushedFileView[]>({
    path: `${sessionResource(at)}/pushed-files?${query}`,
    provider: at.provider,
  });
  const files = data ?? [];
  return (
    <>
      <Notice>{error?.message}</Notice>
      {data?.length === 0 ? (
        <p className="muted">There are none.</p>
      ) : (
        <FileTable files={files.slice(0, MAX_ROWS)} base={url} />
      )}
      <div className="joined">
        <Button busy={starts.length === 1} onClick={() => setStarts(starts.slice(0, -1))}>
          Older
        </Button>
        <Button busy={files.length <= MAX_ROWS} onClick={() => setStarts([...starts, files[MAX_ROWS - 1].id])}>
          Newer
        </Button>
      </div>
    </>
  );
}

export function PushedFileList({ at, url, session }: ListProps & { session: SessionView }): ReactNode {
  const [view, setView] = useState(LATEST);
  const { 'pushed-files': latest = [], 'pushed-file-count': count = 0 } = session['x-bmsc'];
  return (
    <>
      <div className="row">
        <Select label="Files shown" value={view} options={VIEWS} onChange={setView} />
        <span className="muted">{formatCount(count)} in the folder</span>
      </div>
      {view === LATEST ? (
        <FileTable files={latest.slice(-MAX_ROWS).reverse()} base={url} />
      ) : (
        <Pages key={view} at={at} url={url} status={view} />
      )}
    </>
  );
}
