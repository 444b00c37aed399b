// Asks a running BM-SC for a link to its console.
import { connectToLab, readLabFile } from '@bmsc/xmb-client';

export async function signInLink(dataDir: string): Promise<string> {
  const { operator } = await connectToLab(await readLabFile(dataDir));
  return (await operator.call<{ url: string }>('POST', '/console-links')).url;
}
