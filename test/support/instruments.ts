// The operator's instruments as a user reaches them: the event stream, captures, and a bearer's metrics.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { get } from 'node:https';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import type { Connection, LabFile } from '@bmsc/xmb-client';
import { eventually } from './eventually';
import type { Json } from './json';

/** Resolves with the headers. */
export async function openOperator(file: LabFile, path: string): Promise<IncomingMessage> {
  const options = {
    ca: readFileSync(file.ca),
    headers: { Authorization: `Bearer ${file.operatorToken}` },
    agent: false,
  };
  return (await once(get(new URL(`/operator/v1${path}`, file.xmb), options), 'response'))[0];
}

/** Resolves once the stream is live. */
export async function followEvents(file: LabFile, query = '') {
  const response = await openOperator(file, `/events${query}`);
  const events: [string, Json][] = [];
  let name = '';
  createInterface(response)
    .on('error', () => undefined)
    .on('line', (line) => {
      if (line.startsWith('event: ')) name = line.slice(7);
      if (line.startsWith('data: ')) events.push([name, JSON.parse(line.slice(6))]);
    });
  const named = (wanted: string) => events.flatMap(([name, data]) => (name === wanted ? data : []));
  await eventually(() => named('clock').length > 0);
  return { named, response, close: () => void response.destroy() };
}

/** Resolves once the recording has begun. */
export async function startCapture(file: LabFile, bearer: number, query: string) {
  const response = await openOperator(file, `/bearers/${bearer}/capture?${query}`);
  expect(response.statusCode).toBe(200);
  return { response, bytes: () => buffer(response) };
}

/** The id of a session's bearer, once a sender holds it. */
export async function heldBearerOf(operator: Connection, sessionId: number): Promise<number> {
  return (
    await eventually(
      async () =>
        (await operator.call<Json[]>('GET', `/bearers?session=${sessionId}`)).find(({ held }) => held) ?? false,
    )
  ).id;
}

/** A bearer's series, by the rest of their name and their other label: `packets_total source`. */
export async function bearerMetrics(operator: Connection, bearer: number): Promise<Record<string, number>> {
  const text = await operator.call<string>('GET', new URL('/metrics', operator.baseUrl).href);
  const series = new RegExp(`^bmsc_bearer_(\\w+)\\{bearer="${bearer}"(?:,\\w+="(\\w+)")?\\} (.*)$`, 'gm');
  return Object.fromEntries(
    [...text.matchAll(series)].map(([, name, label, value]) => [label ? `${name} ${label}` : name, +value]),
  );
}

export const sumOf = <Item>(items: Item[], value: (item: Item) => number) =>
  items.reduce((sum, item) => sum + value(item), 0);
