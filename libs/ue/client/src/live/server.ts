// The client's DASH and HLS server (TS 26.347 7.4.2, 7.7). Pages of any origin may play from it.
import type { Request, RequestHandler, Response } from 'express';
import { contentPath, readContentPath } from '../core/content-path';
import type { Core } from '../core/core';
import { originFor } from '../http/hosts';
import { acceptsPartialFile, headerType } from '../http/partial-file';
import { refuse, sendStored } from '../http/respond';
import { TIME_PATH } from './local-manifest';
import { obtain } from './obtain';

const MAX_WAITING = 256;
const CORS = {
  'Access-Control-Allow-Origin': '*',
  'Access-Control-Allow-Headers': '*',
  'Access-Control-Expose-Headers': 'Content-Length, Content-Range, Date',
};

/** It passes on the requests that are not a player's. */
export function serveLive(core: Core): RequestHandler {
  let waiting = 0;
  return async (request, response, next) => {
    const { serviceId = '', path = '' } = readContentPath(request.url) ?? {};
    const isTime = request.path === TIME_PATH;
    if (!isTime && !core.live.find(serviceId) && core.directory.services.get(serviceId)?.kind !== 'application')
      return next();
    response.set(CORS);
    if (request.method === 'OPTIONS') return void response.status(204).end();
    if (request.method !== 'GET' && request.method !== 'HEAD') return next();
    if (isTime) return void response.type('text/plain').end(new Date().toISOString());
    if (waiting >= MAX_WAITING) return refuse(response, 503, `${MAX_WAITING} requests are waiting already.`);
    waiting++;
    const url = path.slice(contentPath(serviceId, '').length);
    if (!(await play(core, serviceId, url, request, response).finally(() => waiting--))) next();
  };
}

async function play(
  core: Core,
  serviceId: string,
  url: string,
  request: Request,
  response: Response,
): Promise<boolean> {
  const service = core.directory.services.get(serviceId);
  const isMetadata = service && core.directory.fragmentsOf(service).some(({ location }) => location === url);
  const live = URL.canParse(url) && !isMetadata && core.live.requested(serviceId);
  if (!live) return false;
  const gone = new AbortController();
  response.on('close', () => gone.abort());
  const obtained = await obtain(live, url, originFor(request, core), gone.signal);
  core.live.requested(serviceId);
  if (!obtained) {
    if (acceptsPartialFile(request.headers.accept)) return false;
    refuse(response, 404, 'The client does not hold this object, and it did not come by broadcast or by unicast.');
    return true;
  }
  live.served(url);
  if ('file' in obtained) await sendStored(response, core.store, obtained.file);
  else response.setHeader('Content-Type', headerType(obtained.contentType)).send(Buffer.from(obtained.body));
  return true;
}
