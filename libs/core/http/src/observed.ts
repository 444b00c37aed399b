// Gives each request an id, and counts and logs its answer.
import { randomUUID } from 'node:crypto';
import type { IncomingMessage, RequestListener } from 'node:http';
import { type Log, type Metrics, onBehalfOf, type Role } from '@bmsc/runtime';

const WELL_FORMED_ID = /^[\w.:=+/-]{1,128}$/;
/** The status under which nginx, too, notes a client that left before the answer. */
const CLIENT_LEFT = 499;

/** The route's pattern. The path itself is the user's text: unbounded as a label, and maybe a secret. */
export function routeOf(request: IncomingMessage): string {
  return (request as { route?: { path: string } }).route?.path ?? 'none';
}

function sessionIdOf({ url = '' }: IncomingMessage): number | undefined {
  return Number(/\/(?:sessions|push|repair|reception|fallback)\/(\d{1,10})(?:[/?]|$)/.exec(url)?.[1]) || undefined;
}

export function observed(handler: RequestListener, role: Role, log: Log, metrics: Metrics): RequestListener {
  const requests = metrics.counter({
    name: 'bmsc_http_requests_total',
    help: 'HTTP requests that have ended.',
    labelNames: ['role', 'method', 'route', 'status'],
  });
  const durations = metrics.histogram({
    name: 'bmsc_http_request_duration_seconds',
    help: "From a request's headers to the end of its answer.",
    labelNames: ['role'],
    buckets: [0.005, 0.025, 0.1, 0.25, 1, 5, 30],
  });
  return (request, response) => {
    const given = request.headers['x-request-id'];
    const requestId = typeof given === 'string' && WELL_FORMED_ID.test(given) ? given : randomUUID();
    const stopTimer = durations.startTimer({ role });
    response.setHeader('X-Request-Id', requestId).once('close', () => {
      const status = response.headersSent ? response.statusCode : CLIENT_LEFT;
      const labels = { role, method: request.method, route: routeOf(request), status };
      requests.inc(labels);
      const ms = Math.round(stopTimer() * 1000);
      if (log.isLevelEnabled('debug'))
        log.debug({ requestId, sessionId: sessionIdOf(request), ...labels, ms }, 'Request ended');
    });
    onBehalfOf(requestId, () => handler(request, response));
  };
}
