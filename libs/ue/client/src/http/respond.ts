// The answers that all parts of the HTTP interface give.
import { basename } from 'node:path';
import type { Response } from 'express';
import type { FileStore, StoredFile } from '../core/file-store';
import { headerType } from './partial-file';

/** Its bytes outlast the answer, even when a new version comes meanwhile. */
export function sendStored(response: Response, store: FileStore, file: StoredFile): Promise<void> {
  const name = basename(file.path);
  response.setHeader('Content-Type', headerType(file.contentType)).setHeader('ETag', `"${name}"`);
  if (file.noStore) response.setHeader('Cache-Control', 'no-store');
  return store.reading(
    file,
    () =>
      new Promise((resolve, reject) =>
        response.sendFile(name, { root: store.folder, lastModified: false }, (error?: NodeJS.ErrnoException) =>
          error && error.code !== 'ECONNABORTED' && error.syscall !== 'write' ? reject(error) : resolve(),
        ),
      ),
  );
}

export function refuse(response: Response, status: number, message: string): void {
  response.status(status).type('text/plain').end(`${message}\n`);
}
