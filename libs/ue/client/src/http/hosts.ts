// The names under which the HTTP interface answers, and the URL that it has for each who asks.
import type { IncomingMessage } from 'node:http';
import { isIP, isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import { isWildcard } from '@bmsc/udp';

export const DEFAULT_HOST = '127.0.0.1';
const HOST_HEADER = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/i;

/** As a program on this machine reaches it. */
export function ownUrl(host: string, port: number): string {
  const reached = isIP(host) && isWildcard(host) ? DEFAULT_HOST : host;
  return `http://${isIPv6(reached) ? `[${reached}]` : reached}:${port}`;
}

/** A web page must not reach the interface through a name of its own that points here. An address is no such name. */
export function isOwnName(header: string, host: string): boolean {
  const [, ipv6, name = ipv6 ?? ''] = HOST_HEADER.exec(header.toLowerCase()) ?? [];
  if (host === DEFAULT_HOST) return name === host || name === 'localhost';
  return (
    isIP(name) > 0 || ['localhost', host, hostname(), `${hostname()}.local`].some((own) => own.toLowerCase() === name)
  );
}

/** What the URLs in an answer begin with. The request's host has passed `isOwnName`. */
export function originFor({ headers }: IncomingMessage, core: { url: string; settings: { httpHost: string } }): string {
  return core.settings.httpHost === DEFAULT_HOST || !headers.host ? core.url : `http://${headers.host}`;
}
