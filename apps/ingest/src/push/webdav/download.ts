// Answers GET and HEAD: a file's bytes from the spool, or the names in a folder.
import { Problem, quote } from '@bmsc/model';
import type { Spool } from '@bmsc/spool';
import type { Response } from 'express';
import { etagOf } from '../preconditions';
import type { Entry, PushFolder } from '../push-folder';
import { lastModified } from './multistatus';

/** A pushed page must not run with the credentials of the browser that shows it. */
const INERT = { 'X-Content-Type-Options': 'nosniff', 'Content-Security-Policy': 'sandbox' };

export async function download(folder: PushFolder, name: string, spool: Spool, response: Response): Promise<void> {
  const entry = await folder.get(name);
  if (entry.kind !== 'folder') return sendFile(entry, spool, response);
  const lines = (await folder.members(name, '1')).map(
    (member) => `${member.name.slice(name ? name.length + 1 : 0)}${member.kind === 'folder' ? '/' : ''}\n`,
  );
  response.set(INERT).type('text').send(lines.sort().join(''));
}

async function sendFile(entry: Entry, spool: Spool, response: Response): Promise<void> {
  const { content, contentType, name } = entry;
  const gone = new Problem(410, `The bytes of ${quote(name)} are no longer kept.`);
  if (!content) throw gone;
  const fault = await spool.faultOf(content.hash);
  if (fault) throw new Problem(410, `${quote(name)} has to be pushed again. ${fault}`);
  const validators = { ETag: etagOf(entry), 'Last-Modified': lastModified(entry) };
  const headers = {
    ...INERT,
    ...validators,
    'Content-Type': contentType ?? undefined,
    'Cache-Control': 'private, no-cache',
  };
  await spool.send(response, content, headers, gone);
}
