// A content provider's web server: it serves files with ETags, and takes notifications.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createTlsServer, type ServerOptions } from 'node:https';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

type Handler = (request: IncomingMessage, response: ServerResponse) => void;

interface SeenRequest {
  method: string;
  path: string;
  headers: IncomingHttpHeaders;
  body: string;
  atMs: number;
}

/** Each is told of every request that any origin gets. */
export const requestWatchers: ((request: SeenRequest) => void)[] = [];

export async function startOrigin(tls?: ServerOptions) {
  const paths = new Map<string, Buffer | string | Handler>();
  const requests: SeenRequest[] = [];
  const handle = async (request: IncomingMessage, response: ServerResponse) => {
    const { method = '', url: path = '', headers } = request;
    requests.push({ method, path, headers, atMs: Date.now(), body: await text(request) });
    for (const watch of requestWatchers) watch(requests.at(-1)!);
    const content =
      paths.get(path) ??
      paths.get(path.replace(/(?<=\/)\?.*/, '')) ??
      paths.get(path.replace(/[^/]*$/, '').replace(/^\/$/, ''));
    if (typeof content === 'function') return content(request, response);
    if (content === undefined) return void response.writeHead(404).end();
    const etag = `"${createHash('sha1').update(content).digest('hex')}"`;
    if (headers['if-none-match'] === etag) return void response.writeHead(304, { ETag: etag }).end();
    response.writeHead(200, { ETag: etag, 'Content-Length': Buffer.byteLength(content) }).end(content);
  };
  const server = tls ? createTlsServer(tls, handle) : createServer(handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http${tls ? 's' : ''}://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    url,
    /** Sets what a path answers, and gives its URL. A folder answers for the files in it. */
    serve: (path: string, content: Buffer | string | Handler) => (paths.set(path, content), url + path),
    requestsTo: (path: string) => requests.filter((request) => request.path === path),
    close: () => (server.closeAllConnections(), new Promise((done) => server.close(done))),
  };
}

/** Answers for ever with a byte every 200 ms, within the headers or within the body. */
export function trickle(response: ServerResponse, part: 'headers' | 'body', status = 200) {
  const socket = response.socket!;
  socket.write(`HTTP/1.1 ${status} Slow\r\n${part === 'headers' ? 'X-Slow: ' : 'Content-Length: 100000\r\n\r\n'}`);
  const timer = setInterval(() => socket.write('x'), 200);
  socket.once('close', () => clearInterval(timer));
}

export type Origin = Awaited<ReturnType<typeof startOrigin>>;

/** An origin for the tests of one file. */
export function useOrigin(): Origin {
  const origin = {} as Origin;
  beforeAll(async () => void Object.assign(origin, await startOrigin()));
  afterAll(() => origin.close());
  return origin;
}
