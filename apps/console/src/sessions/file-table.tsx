// A session's files, each with its status.
import type { FileStatus } from '@bmsc/model';
import type { FileEntryView, PushedFileView } from '@bmsc/xmb-format';
import type { ReactNode } from 'react';
import { Badge, type Tone } from '../ui/badge';
import { formatBytes, formatCount, readableUrl } from '../ui/format';
import { Table } from '../ui/table';

export const MAX_ROWS = 100;

function toneOf(status: FileStatus): Tone {
  if (status.endsWith('failed')) return 'bad';
  if (status === 'transmitting') return 'info';
  return status === 'sent' ? 'good' : 'neutral';
}

/** `base` is left off the front of each URL. */
export function FileTable({ files, base }: { files: (FileEntryView | PushedFileView)[]; base?: string }): ReactNode {
  return (
    <div className="scrolls framed">
      <Table name="files" headings={['File', 'Size', 'Status']}>
        {files.slice(0, MAX_ROWS).map((file, index) => {
          const { 'file-url': url, 'file-size': size } = file;
          const status = file['x-bmsc']?.status ?? 'pending';
          const lateMs = file['x-bmsc']?.['late-ms'];
          return (
            <tr key={index}>
              <td>
                {readableUrl(base && url.startsWith(base) ? url.slice(base.length) : url)}
                <div className="muted">{file['x-bmsc']?.reason}</div>
              </td>
              <td>{size !== undefined && formatBytes(size)}</td>
              <td>
                <Badge tone={toneOf(status)}>{status}</Badge>{' '}
                {lateMs !== undefined && <Badge tone="warn">{lateMs} ms late</Badge>}
              </td>
            </tr>
          );
        })}
        {files.length > MAX_ROWS && (
          <tr>
            <td colSpan={3} className="muted">
              And {formatCount(files.length - MAX_ROWS)} more
            </td>
          </tr>
        )}
      </Table>
    </div>
  );
}
