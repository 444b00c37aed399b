// The file copy interface (TS 26.347 7.2): puts a received file into an application's own folder.
import { constants } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { type FileNames, OutputFolder } from '@bmsc/receiver';
import type { StoredFile } from '../core/file-store';

/** RFC 3986 appendix B. */
const URI = /^(?:[a-z][a-z0-9+.-]*:)?(?:\/\/([^/?#]*))?([^?#]*)(\?[^#]*)?/i;

/** The path is `folder/host/path`. A query stays in the name, escaped, so that two URLs do not share a file. */
export async function copyToFolder(
  file: StoredFile,
  folder: string,
  names: FileNames,
): Promise<{ path: string; isRenamed: boolean }> {
  const [, host = '', path = '', query = ''] = URI.exec(file.uri) ?? [];
  const escapedQuery = query.replace(/[%/\\?]/g, (sign) => `%25${sign.charCodeAt(0).toString(16).toUpperCase()}`);
  const output = new OutputFolder(folder, names);
  const part = output.createPart();
  try {
    await copyFile(file.path, part, constants.COPYFILE_FICLONE);
    const origin = { sender: file.serviceId, digest: typeof file.version === 'string' ? file.version : undefined };
    return output.publish(part, `file:///${host.replaceAll(':', '_')}/${path}${escapedQuery}`, origin);
  } finally {
    output.discard(part);
  }
}
