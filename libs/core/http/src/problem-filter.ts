// Answers every failure as application/problem+json (RFC 9457), with `code` and `message` as xMB's errors have them.
import { STATUS_CODES, type ServerResponse } from 'node:http';
import { NMBSTF_ROOT, Problem, problemDetails } from '@bmsc/model';
import type { Log } from '@bmsc/runtime';
import { isDatabaseAway, isDatabaseFull, ShareTimeout } from '@bmsc/store';
import { BadRequestException, Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { Request } from 'express';
import { routeOf } from './observed';

const FOREIGN_KEY_VIOLATION = '23503';

export function sendProblem(response: ServerResponse, problem: Problem): void {
  const { status, message, invalidParams, headers } = problem;
  const title = STATUS_CODES[status] ?? '';
  const body = response.req.url?.startsWith(NMBSTF_ROOT)
    ? problemDetails(problem, title)
    : { type: 'about:blank', title, status, detail: message, 'invalid-params': invalidParams, code: status, message };
  response.removeHeader('ETag');
  response.writeHead(status, { 'Content-Type': 'application/problem+json', ...headers });
  response.end(JSON.stringify(body));
}

export function unavailable(detail: string): Problem {
  return new Problem(503, detail, [], { 'Retry-After': '1' });
}

/** A layer of Express's router, as far as its types leave out. */
interface Layer {
  route?: { methods: Record<string, boolean> };
  match(path: string): boolean;
}

function noRoute({ app, method, path }: Request): Problem {
  const layers = (app.router.stack as unknown as Layer[]).filter((layer) => layer.route && layer.match(path));
  const methods = new Set(layers.flatMap(({ route }) => Object.keys(route?.methods ?? {})));
  if (methods.size === 0 || methods.has(method.toLowerCase()))
    return new Problem(404, `There is no ${method} ${path} here.`);
  const allowed = [...methods].join(', ').toUpperCase();
  return new Problem(405, `${path} takes ${allowed}, not ${method}.`, [], { Allow: allowed });
}

function isDecodable(path: string): boolean {
  try {
    decodeURIComponent(path);
    return true;
  } catch {
    return false;
  }
}

/** Undefined for a fault of ours. */
export function knownProblem(error: unknown, request: Request): Problem | undefined {
  if (error instanceof Problem) return error;
  if (error instanceof ShareTimeout) return unavailable(error.message);
  // Nest turns the URIError of Express's router into an exception that keeps nothing of it but the words.
  if (error instanceof URIError || (error instanceof BadRequestException && !isDecodable(request.path))) {
    return new Problem(400, 'The path is not valid percent-encoded UTF-8. A literal % is written %25.');
  }
  if (error instanceof HttpException) {
    return error.getStatus() === 404 ? noRoute(request) : new Problem(error.getStatus(), error.message);
  }
  if ((error as { code?: string }).code === FOREIGN_KEY_VIOLATION) {
    return new Problem(409, 'Something that this request depends on was deleted while it ran.');
  }
  if (isDatabaseFull(error)) return new Problem(507, "The disk of the BM-SC's database is full.");
  if (isDatabaseAway(error)) return unavailable('The database is out of reach.');
  return undefined;
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly log: Log) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const request = host.switchToHttp().getRequest<Request>();
    const response = host.switchToHttp().getResponse<ServerResponse>();
    const problem = knownProblem(error, request);
    const requestId = String(response.getHeader('X-Request-Id'));
    if (!problem && !request.socket.destroyed)
      this.log.error({ err: error, requestId }, `${request.method} ${routeOf(request)} failed`);
    if (response.headersSent) return void response.destroy();
    // The rest of a refused body is read and dropped, or a client that is still sending would never see the answer.
    request.unpipe().resume();
    sendProblem(
      response,
      problem ??
        new Problem(
          500,
          `The request failed inside the BM-SC; the operator's log says why, under the id ${requestId}.`,
        ),
    );
  }
}
