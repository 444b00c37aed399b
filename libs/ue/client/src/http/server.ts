// The client's HTTP interface (TS 26.347 7.3).
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { RECEPTION_REPORT_TYPE } from '@bmsc/adp';
import { describeSystemError } from '@bmsc/udp';
import express, { type NextFunction, type Request, type Response } from 'express';
import { contentPath, readContentPath } from '../core/content-path';
import type { Core } from '../core/core';
import { entryPointsOf } from '../core/places';
import { serveLive } from '../live/server';
import { METRICS_PATH } from '../reports/metrics';
import { DEFAULT_HOST, isOwnName, originFor, ownUrl } from './hosts';
import { takeDashReports } from './dash-reports';
import { acceptsPartialFile, headerType, PARTIAL_TYPE, sendPartialFile } from './partial-file';
import { refuse, sendStored } from './respond';
import { serviceStatuses } from './status';

export async function startHttp(core: Core): Promise<{ url: string; server: Server }> {
  const app = express().disable('x-powered-by');
  const { httpHost, httpPort } = core.settings;
  app.use((request, response, next) => admit(httpHost, request, response, next));
  app.use(serveLive(core), takeDashReports(core), onlyReading);
  app.get(
    ['/', '/services'],
    (request, response) => void response.json(serviceStatuses(core, originFor(request, core))),
  );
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
  await once(server.listen(httpPort, httpHost), 'listening').catch((cause: unknown) => {
    throw new Error(`Cannot listen on ${httpHost}:${httpPort}: ${describeSystemError(cause)}.`, { cause });
  });
  return { url: ownUrl(httpHost, (server.address() as AddressInfo).port), server };
}

function admit(host: string, request: Request, response: Response, next: NextFunction): void {
  // A broadcast page may run, but in an origin of its own.
  response.set({
    'Cache-Control': 'no-cache',
    'X-Content-Type-Options': 'nosniff',
    'Content-Security-Policy': 'sandbox allow-scripts',
  });
  if (isOwnName(request.headers.host ?? DEFAULT_HOST, host)) return next();
  const names = host === DEFAULT_HOST ? `${host} or localhost` : "by its address, or by the machine's own name";
  refuse(response, 403, `Ask for the host ${names}.`);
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
  const named =
    service && [...entryPointsOf(service).map(({ uri }) => uri), ...service.fragmentLocations].find(isAsked);
  const fragment =
    named &&
    (core.directory.fragmentsOf(service).find(({ location }) => location === named) ??
      core.directory.mediaAt(serviceId, named));
  if (fragment) return void response.setHeader('Content-Type', headerType(fragment.contentType)).send(fragment.body);

  const reception = core.receptions.get(serviceId);
  const object = [...(reception?.downloads.keys() ?? [])].findLast(({ file }) => isAsked(file.contentLocation));
  if (!object) return refuse(response, 404, 'No such file has been received. /services lists those that have.');
  if (acceptsPartialFile(request.headers.accept)) return sendPartialFile(response, object, reception?.partial(object));
  // TS 26.346 7.9.2.2: the type tells an application that there are parts to be had.
  if (object.receivedBytes > 0) return void response.writeHead(404, { 'Content-Type': PARTIAL_TYPE }).end();
  refuse(response, 404, 'No byte of the file has come yet.');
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
