// Passes an object from the receiver to the page. It is a provider's, so no browser may show or run it in our origin.
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { readDocument } from '@bmsc/http';
import { MIME_TYPE_OF } from '@bmsc/manifests';
import { Problem } from '@bmsc/model';
import { essenceOf } from '@bmsc/xml';
import type { Request, Response } from 'express';

export const MISSING_HEADER = 'X-Bmsc-Missing';

const INERT = {
  'Content-Disposition': 'attachment',
  'Content-Security-Policy': "sandbox; default-src 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};
/** A player may need these types. Any other, and so every kind of script or XML, is given as bytes. */
const MEDIA_TYPE = /^(audio|video)\/[\w.-]+$/;

/** The request's path starts with `root`, which stands for `clientUrl`. */
export async function relayMedia(clientUrl: string, root: string, request: Request, response: Response): Promise<void> {
  const gone = new AbortController();
  response.on('close', () => gone.abort());
  const path = request.originalUrl.replace(/^.*?\/media(?=\/)/i, '');
  const headers = request.headers.range ? { range: request.headers.range } : {};
  const asked = get(clientUrl, { path, headers, agent: false, signal: gone.signal }).on('error', () => undefined);
  const [answer] = (await once(asked, 'response').catch(() => [])) as IncomingMessage[];
  const status = answer?.statusCode ?? 404;
  if (status >= 400) {
    if (request.get(MISSING_HEADER) === '204') return void response.status(204).set(INERT).end();
    throw new Problem(status, 'The receiver does not have this object, or not this range of it.');
  }
  const type = essenceOf(answer.headers['content-type']);
  response
    .status(status)
    .set(INERT)
    .type(MEDIA_TYPE.test(type) ? type : 'application/octet-stream');
  if (Object.values<string>(MIME_TYPE_OF).includes(type) && status === 200)
    return void response.end((await readDocument(answer)).toString().replaceAll(`${clientUrl}/`, `${root}/`));
  for (const name of ['content-length', 'content-range'])
    if (answer.headers[name]) response.set(name, answer.headers[name]);
  await pipeline(answer, response);
}
