// Requests to the control port, as the operator or on behalf of a provider.
import type { InvalidParam } from '@bmsc/model';
import { noteServerDate } from './clock';

export const XMB = '/xmb/v1.0';
export const OPERATOR = '/operator/v1';

const CSRF_KEY = 'bmsc-csrf';

/** A request as data, so that a form can both send it and show it as a curl command. */
export interface ApiRequest {
  /** GET by default. */
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** From the root of the control port. */
  path: string;
  /** Sent as JSON. */
  body?: unknown;
  /** The provider on whose behalf it goes. Without one, it is the operator's. */
  provider?: string;
}

export class ApiError extends Error {
  /** The status is 0 when no answer came. */
  constructor(
    readonly status: number,
    message: string,
    readonly invalidParams: InvalidParam[] = [],
  ) {
    super(message);
  }
}

export function keepCsrfToken(token: string): void {
  localStorage.setItem(CSRF_KEY, token);
}

/** What a request needs beside the cookie. The operator's GET needs none of it. */
export function credentialHeaders(provider?: string): Record<string, string> {
  return {
    'X-Bmsc-Csrf': localStorage.getItem(CSRF_KEY) ?? 'none',
    ...(provider && { 'X-Bmsc-Provider': encodeURIComponent(provider) }),
  };
}

/** Strict handling has xMB refuse a property that it does not know, where it would ignore it (TS 29.116 9.1). */
export function bodyHeaders({ path, body }: ApiRequest): Record<string, string> {
  if (body === undefined) return {};
  return { 'Content-Type': 'application/json', ...(path.startsWith(XMB) && { Prefer: 'handling=strict' }) };
}

export function unreachable(): ApiError {
  return new ApiError(0, 'The BM-SC does not answer.');
}

export function refusal(status: number, text: string, retryAfter: string | null): ApiError {
  const { detail = `The BM-SC answered ${status}.`, 'invalid-params': params } = problemIn(text);
  return new ApiError(status, retryAfter ? `${detail} Try again in ${retryAfter} s.` : detail, params);
}

function problemIn(text: string): { detail?: string; 'invalid-params'?: InvalidParam[] } {
  try {
    return { ...(JSON.parse(text) as object) };
  } catch {
    return {};
  }
}

/** Gives the answer's JSON, or else its text. Throws an ApiError unless the status is 2xx. */
export async function call<Answer>(request: ApiRequest, signal?: AbortSignal): Promise<Answer> {
  const { method, path, body, provider } = request;
  const headers = { ...credentialHeaders(provider), ...bodyHeaders(request) };
  const askedMs = Date.now();
  const response = await fetch(path, { method, headers, body: JSON.stringify(body), signal }).catch(() => {
    throw unreachable();
  });
  noteServerDate(response.headers.get('Date'), askedMs);
  const text = await response.text();
  if (!response.ok) throw refusal(response.status, text, response.headers.get('Retry-After'));
  return (/[/+]json\b/.test(response.headers.get('Content-Type') ?? '') ? JSON.parse(text) : text) as Answer;
}
