// Requests below a push URL with the path exactly as it is written, which URL parsers would tidy.
import { readFileSync } from 'node:fs';
import { request as plainRequest, type IncomingMessage } from 'node:http';
import { request as tlsRequest } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { nowSeconds, type Lab } from './lab';
import type { SessionProperties } from './properties';

export const DISPLAY = 'http://files.example/';

export async function pushFolder(lab: Lab, properties: SessionProperties = {}) {
  const files = { 'display-base-url': DISPLAY, ...properties['files-session'] };
  const session = await lab.pushSession({ ...properties, 'files-session': files });
  const url: string = session.view['files-session']['push-url'];
  const { pathname, protocol } = new URL(url);
  const ca = protocol === 'https:' ? readFileSync(lab.file.ca!) : undefined;

  async function ask(method: string, path: string, given: Record<string, string> = {}, body?: string | Buffer) {
    const headers = { Authorization: `Bearer ${lab.file.token}`, ...given };
    const response = await new Promise<IncomingMessage>((answered, failed) =>
      (ca ? tlsRequest : plainRequest)(url, { method, path: pathname + path, headers, ca }, answered)
        .on('error', failed)
        .end(body),
    );
    const bytes = await buffer(response);
    return { status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() };
  }

  const status = async (...args: Parameters<typeof ask>) => (await ask(...args)).status;
  return {
    ...session,
    url,
    pathname,
    ca,
    ask,
    status,
    put: (path: string, body: string | Buffer = path, headers = {}) => status('PUT', path, headers, body),
    move: (from: string, to: string, headers = {}) => status('MOVE', from, { Destination: url + to, ...headers }),
    copy: (from: string, to: string, headers = {}) => status('COPY', from, { Destination: url + to, ...headers }),
    list: async (path = '') => (await ask('GET', path)).text.split('\n').slice(0, -1),
    start: () => session.update({ 'session-start': nowSeconds() }),
    /** The names that have arrived by the time that a file pushed now has. */
    async aired() {
      const marker = `marker-${session.tuner.files.length}`;
      await session.push(marker, 'end');
      await session.tuner.file(marker);
      const names = session.tuner.files.map(({ location }) => decodeURIComponent(location.replace(DISPLAY, '')));
      return names.filter((name) => !name.includes('marker-'));
    },
  };
}

/** A folder whose session has not started. */
export const stagedFolder = (lab: Lab, properties: SessionProperties = {}) =>
  pushFolder(lab, { 'session-start': nowSeconds() + 600, ...properties });
