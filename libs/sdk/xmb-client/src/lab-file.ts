// lab.json: where a BM-SC on this machine listens, and the tokens that open it.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Connection } from './connection';
import { XmbClient } from './xmb-client';

export interface LabFile {
  xmb: string;
  /** The Nmbstf API on its cleartext HTTP/2 port, if that is open. */
  nmbstf?: string;
  unicast: string;
  /** The announcement channel, as GROUP:PORT. */
  sach: string;
  /** The path of the authority's certificate. */
  ca: string;
  token: string;
  operatorToken: string;
}

export const labFilePath = (dataDir: string): string => join(dataDir, 'lab.json');

export async function readLabFile(dataDir: string): Promise<LabFile> {
  const path = labFilePath(dataDir);
  try {
    return JSON.parse(await readFile(path, 'utf8')) as LabFile;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const why =
      code === 'ENOENT' ? 'it is not there. Run "bmsc serve" first, or name its folder with --data-dir' : message;
    throw new Error(`Cannot read ${path}: ${why}.`, { cause });
  }
}

export interface LabClients {
  /** Of the provider `lab`. */
  xmb: XmbClient;
  operator: Connection;
  /** The operator, on behalf of any provider. */
  xmbOf: (provider: string) => XmbClient;
}

export async function connectToLab(lab: LabFile): Promise<LabClients> {
  const ca = await readFile(lab.ca, 'utf8');
  return {
    xmb: new XmbClient(lab.xmb, { ca, token: lab.token }),
    operator: new Connection(new URL('/operator/v1', lab.xmb).href, { ca, token: lab.operatorToken }),
    xmbOf: (provider) => new XmbClient(lab.xmb, { ca, token: lab.operatorToken, provider }),
  };
}
