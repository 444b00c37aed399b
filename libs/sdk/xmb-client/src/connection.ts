// HTTP to a BM-SC, with its authority trusted and a caller's credentials.
import { request as plainRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { request as tlsRequest } from 'node:https';
import { pipeline, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { InvalidParam } from '@bmsc/model';
import { essenceOf } from '@bmsc/xml';
import { AccessToken, type Grant } from './access-token';

export interface Credentials {
  /** PEM text of the authority to trust, in place of the system's. */
  ca?: string;
  token?: string;
  /** A user's OAuth credentials, in place of a token. Access tokens are then asked for and renewed as needed. */
  clientId?: string;
  clientSecret?: string;
  /** PEM text of a client certificate and its key. */
  cert?: string;
  key?: string;
  /** With the operator's token: the provider on whose behalf it asks. */
  provider?: string;
}

export interface Answer<Body = unknown> {
  status: number;
  headers: IncomingHttpHeaders;
  /** Parsed when it is JSON, and otherwise text. */
  body: Body;
}

/** Bytes and streams go as they are; anything else as JSON. */
export type RequestBody = Uint8Array | Readable | object | undefined;

interface Refusal {
  detail?: string;
  'invalid-params'?: InvalidParam[];
  error_description?: string;
}

/** The BM-SC refused a request. The message is the `detail` of its problem (RFC 9457). */
export class XmbError extends Error {
  override readonly name = 'XmbError';
  readonly status: number;
  readonly invalidParams: InvalidParam[];
  readonly headers: IncomingHttpHeaders;
  /** Of a 429 or a 503: the wait after which the request may be repeated. A 429's message names it too. */
  readonly retryAfterSeconds: number | undefined;

  constructor({ status, headers, body }: Answer) {
    const refusal = body as Refusal | undefined;
    const detail = refusal?.detail ?? refusal?.error_description ?? `The server answered ${status}.`;
    const wait = /^\d+$/.exec(headers['retry-after'] ?? '')?.[0];
    super(wait && status === 429 ? `${detail} Try again in ${wait} s.` : detail);
    this.retryAfterSeconds = wait ? Number(wait) : undefined;
    this.status = status;
    this.invalidParams = refusal?.['invalid-params'] ?? [];
    this.headers = headers;
  }
}

function accepted<Body>(answer: Answer<Body>): Body {
  if (answer.status < 200 || answer.status >= 300) throw new XmbError(answer);
  return answer.body;
}

export class Connection {
  private readonly accessToken: AccessToken | undefined;

  /** Paths are appended to `baseUrl`; a whole URL is taken as it is. */
  constructor(
    readonly baseUrl: string,
    private readonly credentials: Credentials,
  ) {
    const { clientId, clientSecret } = credentials;
    if (clientId === undefined) return;
    const form = { grant_type: 'client_credentials', client_id: clientId, client_secret: clientSecret };
    this.accessToken = new AccessToken(() => this.oauth<Grant>('token', form));
  }

  /** Gives the answer whatever its status. */
  async request<Body>(
    method: string,
    path: string,
    body?: RequestBody,
    headers?: Record<string, string>,
    signal?: AbortSignal,
  ): Promise<Answer<Body>> {
    const { accessToken } = this;
    const send = (token?: string): Promise<Answer<Body>> => this.send(method, path, body, token, headers, signal);
    if (!accessToken) return send(this.credentials.token);
    const answer = await send(await accessToken.get());
    if (answer.status !== 401) return answer;
    // The token has ended early. A stream cannot be sent again.
    void accessToken.forget();
    return body instanceof Readable ? answer : send(await accessToken.get());
  }

  /** Gives the body, and throws an XmbError unless the status is 2xx. */
  async call<Body>(
    method: string,
    path: string,
    body?: RequestBody,
    headers?: Record<string, string>,
    signal?: AbortSignal,
  ): Promise<Body> {
    return accepted(await this.request<Body>(method, path, body, headers, signal));
  }

  /** Ends the access token that the OAuth credentials have got (RFC 7009). A later request gets a new one. */
  async revokeToken(): Promise<void> {
    const token = await this.accessToken?.forget();
    if (token) await this.oauth('revoke', { token }, token);
  }

  private async oauth<Body>(endpoint: string, form: object, token?: string): Promise<Body> {
    return accepted(await this.send<Body>('POST', new URL(`/oauth2/${endpoint}`, this.baseUrl).href, form, token));
  }

  private async send<Body>(
    method: string,
    path: string,
    body: RequestBody,
    token?: string,
    extra?: Record<string, string>,
    signal?: AbortSignal,
  ): Promise<Answer<Body>> {
    const url = new URL(/^https?:/.test(path) ? path : this.baseUrl + path);
    const { ca, cert, key, provider } = this.credentials;
    const options = { method, ca, cert, key, signal };
    const json = body !== undefined && !(body instanceof Uint8Array || body instanceof Readable);
    const headers = {
      ...(token && { Authorization: `Bearer ${token}` }),
      ...(provider && { 'X-Bmsc-Provider': encodeURIComponent(provider) }),
      ...(json && { 'Content-Type': 'application/json' }),
      ...extra,
    };
    const response = await new Promise<IncomingMessage>((answered, failed) => {
      const sent = (url.protocol === 'https:' ? tlsRequest : plainRequest)(url, { ...options, headers }, answered);
      sent.on('error', (cause: NodeJS.ErrnoException) => {
        if (signal?.aborted) return failed(cause);
        failed(new Error(`Cannot reach the BM-SC at ${url.origin}: ${cause.message || cause.code}`, { cause }));
      });
      if (body instanceof Readable) pipeline(body.on('error', failed), sent, () => undefined);
      else sent.end(json ? JSON.stringify(body) : body);
    });
    const bytes = await buffer(response);
    const text = bytes.toString();
    const type = essenceOf(response.headers['content-type']);
    const isJson = text !== '' && /[/+]json$/.test(type);
    return {
      status: response.statusCode ?? 0,
      headers: response.headers,
      body: (isJson ? JSON.parse(text) : type === 'application/gzip' ? bytes : text) as Body,
    };
  }
}
