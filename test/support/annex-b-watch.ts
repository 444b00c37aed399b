// Fails any end-to-end test in which an xMB-C answer or a pushed notification breaks the types of TS 29.116 Annex B.
// Without ../shared nothing is watched, and test/xmb/annex-b.spec.ts is skipped with that reason.
import { existsSync } from 'node:fs';
import { Connection } from '@bmsc/xmb-client';
import { answerFaults, notificationFaults } from './annex-b';
import type { Json } from './json';
import { SHARED } from './needs';
import { requestWatchers } from './origin';

/** Kept until the test ends, because a test that polls or expects a refusal would swallow an error. */
const violations = new Set<string>();

export function watchAnswer(method: string, url: string, answer: { status: number; body: unknown }) {
  for (const fault of answerFaults(method, url, answer))
    violations.add(`The answer ${answer.status} to ${method} ${url}: body${fault}`);
}

function watchNotification(text: string) {
  try {
    for (const fault of notificationFaults(JSON.parse(text))) violations.add(`The pushed ${text}: body${fault}`);
  } catch (error) {
    violations.add(`The pushed ${text}: ${String(error)}`);
  }
}

/** Throws for the violations since the last call. */
export function assertNoViolations() {
  const found = [...violations];
  violations.clear();
  if (found.length > 0) throw new Error(`Not as TS 29.116 Annex B says:\n${found.slice(0, 20).join('\n')}`);
}

if (existsSync(SHARED)) {
  // Every client of a lab is a Connection: the test kit's, those of other providers, and the operator's.
  const request = Reflect.get(Connection.prototype, 'request');
  Connection.prototype.request = async function (this: Connection, ...args) {
    const [method, path] = args;
    const answer = await request.apply(this, args);
    watchAnswer(method, /^https?:/.test(path) ? path : this.baseUrl + path, answer);
    return answer as Json;
  };
  requestWatchers.push(({ method, headers, body }) => {
    if (method === 'POST' && headers['content-type']?.includes('json')) watchNotification(body);
  });
  afterEach(assertNoViolations);
  afterAll(assertNoViolations);
}
