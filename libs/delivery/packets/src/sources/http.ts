// Fetches what a source's URL names, under the provider's host policy.
import type { IncomingMessage } from 'node:http';
import { PolicedHttp } from '@bmsc/http-client';
import { decodeText } from '@bmsc/model';
import type { FetchContext } from './source';

const MAX_SDP_BYTES = 32_768;

export interface UrlSettings {
  url: string;
  /** How long the origin may stay silent. */
  idleMs: number;
}

let http: PolicedHttp | undefined;

export async function get({ url, idleMs }: UrlSettings, context: FetchContext): Promise<IncomingMessage> {
  http ??= new PolicedHttp(context.credentials);
  const response = await http.send(context.access().policy, { url, idleMs, headers: {}, signal: context.signal });
  if (response.statusCode === 200) return response;
  response.destroy();
  throw new Error(`the origin answered ${response.statusCode}`);
}

export async function fetchSdp(settings: UrlSettings, context: FetchContext): Promise<string> {
  let body = Buffer.alloc(0);
  for await (const chunk of await get(settings, context)) {
    body = Buffer.concat([body, chunk as Buffer]);
    if (body.length > MAX_SDP_BYTES) throw new Error(`the SDP has more than ${MAX_SDP_BYTES} bytes`);
  }
  // PostgreSQL cannot hold a NUL.
  return decodeText(body).replaceAll('\0', '');
}
