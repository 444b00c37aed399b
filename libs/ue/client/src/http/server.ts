// The client's HTTP interface (TS 26.347 7.3), on loopback.
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { RECEPTION_REPORT_TYPE } from '@bmsc/adp';
import { describeSystemError } from '@bmsc/udp';
import express, { type NextFunction, type Request, type Response } from 'express';
import { contentPath, readContentPath } from '../core/content-path';
import type { Core } from '../core/core';
import { serveLive } from '../live/server';
import { METRICS_PATH } from '../reports/metrics';
import { acceptsPartialFile, headerType, sendPartialFile } from './partial-file';
import { refuse, sendStored } from './respond';
import { serviceStatuses } from './status';

const HOST = '127.0.0.1';
/** A web page must not reach the interface through a name of its own that points here. */
const OWN_NAMES = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;

export async function startHttp(core: Core): Promise<{ url: string; server: Server }> {
  const app = express().disable('x-powered-by');
  app.use(admit, serveLive(core), onlyReading);
  app.get(['/', '/services'], (_request, response) => void response.json(serviceStatuses(core)));
  app.get(`${METRICS_PATH}/:id`, ({ params, method }, response) => {
    if (!core.metrics.has(params.id)) return refuse(response, 404, 'No such collection of metrics is active.');
    const report = method === 'GET' ? core.metrics.takeReport(params.id, Date.now()) : '';
    response.type(RECEPTION_REPORT_TYPE).end(report);
  });
  app.use('/packets', (request, response) => {
    const sdp = core.packetRadio.offers.get(request.originalUrl)?.sdp();
    if (sdp) response.type('application/sdp').send(Buffer.from(sdp));
    else refuse(response, 404, 'This packet service is not started, or is stalled.');
  });
  app.use((request, response) => sendContent(core, request, response));
  app.use(sendError);
  const server = createServer(app);
  const { httpPort } = core.settings;
  await once(server.listen(httpPort, HOST), 'listening').catch((cause: unknown) => {
    throw new Error(`Cannot listen on ${HOST}:${httpPort}: ${describeSystemError(cause)}.`, { cause });
  });
  return { url: `http://${HOST}:${(server.address() as AddressInfo).port}`, server };
}

function admit(request: Request, response: Response, next: NextFunction): void {
  // A broadcast page may run, but in an origin of its own.
  response.set({
    'Cache-Control': 'no-cache',
    'X-Content-Type-Options': 'nosniff',
    'Content-Security-Policy': 'sandbox allow-scripts',
  });
  if (!OWN_NAMES.test(request.headers.host ?? HOST))
    return refuse(response, 403, `Ask for the host ${HOST} or localhost.`);
  next();
}

function onlyReading(request: Request, response: Response, next: NextFunction): void {
  if (request.method === 'GET' || request.method === 'HEAD') return next();
  refuse(response.set('Allow', 'GET, HEAD'), 405, 'Only GET and HEAD are answered.');
}

async function sendContent(core: Core, request: Request, response: Response): Promise<void> {
  const { serviceId = '', path = '' } = readContentPath(request.url) ?? {};
  const isAsked = (uri: string): boolean => contentPath(serviceId, uri) === path;
  const file = core.store.at(path);
  if (file) return sendStored(response, core.store, file);
  const service = core.directory.services.get(serviceId);
  const fragment = service && core.directory.fragmentsOf(service).find(({ location }) => isAsked(location));
  if (fragment) return void response.setHeader('Content-Type', headerType(fragment.contentType)).send(fragment.body);

  const reception = core.receptions.get(serviceId);
  const object = [...(reception?.downloads.keys() ?? [])].findLast(({ file }) => isAsked(file.contentLocation));
  if (!object) return refuse(response, 404, 'No such file has been received. /services lists those that have.');
  if (acceptsPartialFile(request.headers.accept)) return sendPartialFile(response, object, reception?.partial(object));
  refuse(response, 404, 'The file is not complete. "Accept: application/3gpp-partial" asks for its parts.');
}

function sendError(
  error: Error & { status?: number; code?: string },
  _request: Request,
  response: Response,
  next: NextFunction,
): void {
  if (error.code === 'ERR_STREAM_PREMATURE_CLOSE') return;
  if (response.headersSent) return next(error);
  if (error.code === 'ENOENT') return refuse(response, 404, 'The file has just been replaced or removed.');
  refuse(response, error.status ?? 500, error.message);
}
