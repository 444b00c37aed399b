// One request over HTTP/2, with prior knowledge or by ALPN, as the functions of a 5G core expect it (TS 29.500 5.2).
import { IncomingMessage } from 'node:http';
import { connect } from 'node:http2';
import { isIP, connect as connectTcp, Socket } from 'node:net';
import { connect as connectTls, type SecureContext } from 'node:tls';
import { hostnameOf, portOf } from './host-policy';

/** A server of HTTP/2 sends its settings at once. One of HTTP/1.1 may wait for more of what it takes for a request. */
const SETTINGS_WITHIN_MS = 2000;

interface Http2Request {
  headers: Record<string, string>;
  body?: string;
  /** The limit, and what is left of it. */
  totalMs: number;
  withinMs: number;
  signal: AbortSignal;
}

function dial(address: string, url: URL, secureContext: SecureContext | undefined): Socket {
  const to = { host: address, port: portOf(url) };
  if (!secureContext) return connectTcp(to);
  const name = hostnameOf(url);
  return connectTls({
    ...to,
    secureContext,
    servername: isIP(name) ? undefined : name,
    ALPNProtocols: ['h2', 'http/1.1'],
  });
}

/**
 * Gives the answer's status and headers, without its body. Gives undefined if the server does not speak HTTP/2; the
 * request has then not been sent.
 */
export function sendOverHttp2(
  address: string,
  url: URL,
  { headers, body, totalMs, withinMs, signal }: Http2Request,
  secureContext?: SecureContext,
): Promise<IncomingMessage | undefined> {
  signal.throwIfAborted();
  const socket = dial(address, url, secureContext);
  const session = connect(url.origin, { createConnection: () => socket });
  let [connected, asked] = [false, false];
  let [deadline, patience]: (NodeJS.Timeout | undefined)[] = [];
  let abort = (): void => undefined;
  return new Promise<IncomingMessage | undefined>((answered, failed) => {
    const broken = (error: Error): void => (connected && !asked ? answered(undefined) : failed(error));
    abort = () => failed(new Error('it was called off'));
    signal.addEventListener('abort', abort);
    deadline = setTimeout(() => failed(new Error(`it took more than ${totalMs / 1000} s`)), withinMs);
    socket.on('error', broken);
    session.on('error', broken).on('close', () => broken(new Error('the connection was closed')));
    session.once('connect', () => {
      connected = true;
      if (session.alpnProtocol === 'http/1.1') answered(undefined);
      patience = setTimeout(answered, SETTINGS_WITHIN_MS, undefined);
    });
    session.once('remoteSettings', () => {
      clearTimeout(patience);
      if (session.closed || session.destroyed) return;
      asked = true;
      const method = body === undefined ? 'GET' : 'POST';
      const stream = session.request({ ':method': method, ':path': url.pathname + url.search, ...headers });
      stream.on('error', failed).on('close', () => failed(new Error('the stream was closed with no answer')));
      stream.on('response', (fields) => {
        const response = Object.assign(new IncomingMessage(new Socket()), {
          statusCode: fields[':status'],
          headers: fields,
          complete: true,
        });
        response.push(null);
        answered(response);
      });
      stream.end(body);
    });
  }).finally(() => {
    [deadline, patience].forEach(clearTimeout);
    signal.removeEventListener('abort', abort);
    session.destroy();
    // The session says goodbye first, and then waits for the other side, which may never close.
    setImmediate(() => socket.destroy());
  });
}
