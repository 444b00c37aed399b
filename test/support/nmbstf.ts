// The peers of the Nmbstf API: a client that checks every answer against TS 29.581, an MB-UPF, and a subscriber.
import { once } from 'node:events';
import { mkdtempSync, readFileSync } from 'node:fs';
import type { IncomingHttpHeaders } from 'node:http';
import { connect, createSecureServer, createServer, type SecureServerOptions } from 'node:http2';
import type { AddressInfo, Socket } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Reception } from '@bmsc/receiver';
import { listen } from '@bmsc/udp';
import { eventually } from './eventually';
import type { Json } from './json';
import type { Lab } from './lab';
import { openApiFaults } from './openapi-3gpp';

interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: unknown;
}

export const NMBSTF_YAML = 'TS29581_Nmbstf_DistSession.yaml';

export function checkAnswer(method: string, url: string, { status, headers, body }: Answer) {
  if (status === 204) return expect(body).toBe('');
  const names = url.includes('/subscriptions')
    ? ['StatusSubscribeRspData', 'DistSessionSubscription']
    : ['CreateRspData', 'DistSession'];
  const [file, name, type] =
    status >= 400
      ? ['TS29571_CommonData.yaml', 'ProblemDetails', 'application/problem+json']
      : [NMBSTF_YAML, names[method === 'POST' ? 0 : 1], 'application/json'];
  expect([headers['content-type']?.split(';')[0], openApiFaults(file, name, body)]).toEqual([type, []]);
}

/** Over HTTP/2 with prior knowledge. */
export async function overHttp2(method: string, url: string, body?: unknown, path = new URL(url).pathname) {
  const session = connect(new URL(url).origin);
  try {
    const stream = session.request({ ':method': method, ':path': path }, { endStream: body === undefined });
    if (body !== undefined) stream.end(Buffer.isBuffer(body) ? body : JSON.stringify(body));
    const [headers] = await once(stream, 'response');
    const received = await text(stream);
    const answer = { status: headers[':status'] as number, headers, body: received && JSON.parse(received) };
    checkAnswer(method, url, answer);
    return answer;
  } finally {
    session.destroy();
  }
}

/** Takes IPv4 packets out of a tunnel, by offset, and gives their payloads to a FLUTE receiver. */
export async function startUpf(lab: Lab) {
  const reception = new Reception({ outDir: mkdtempSync(join(lab.folder, 'upf-')) });
  const files: { location: string; bytes: Buffer }[] = [];
  const packets: { ip: Buffer; to: string; dscp: number; payload: Buffer }[] = [];
  reception.on('file', ({ location, path }) => files.push({ location, bytes: readFileSync(path) }));
  const socket = await listen({ address: '127.0.0.1', port: 0 }, (ip) => {
    const payload = ip.subarray(28);
    packets.push({ ip, to: `${ip.subarray(16, 20).join('.')}:${ip.readUInt16BE(22)}`, dscp: ip[1] >> 2, payload });
    reception.push(payload, 'tunnel', Date.now());
  });
  return {
    address: { ipv4Addr: '127.0.0.1', portNumber: socket.port },
    files,
    packets,
    file: (location: string) =>
      eventually(() => {
        expect(files.map((file) => file.location)).toContain(location);
        return files.find((file) => file.location === location)!.bytes;
      }),
    close: () => Promise.all([socket.close(), reception.abort()]),
  };
}

/** Speaks HTTP/2 only. It answers with the `statuses` that it is given, and then with 204. */
export async function startSubscriber(tls?: SecureServerOptions) {
  const bodies: Json[] = [];
  const statuses: number[] = [];
  const sockets = new Set<Socket>();
  const server = tls ? createSecureServer(tls) : createServer();
  server.on('connection', (socket) => sockets.add(socket));
  server.on('request', async (request, response) => {
    bodies.push(JSON.parse(await text(request)));
    response.writeHead(statuses.shift() ?? 204).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http${tls ? 's' : ''}://127.0.0.1:${(server.address() as AddressInfo).port}/status`,
    bodies,
    statuses,
    heard: (...events: string[]) => eventually(() => expect(eventsIn(bodies)).toEqual(events)),
    close: () => (sockets.forEach((socket) => socket.destroy()), new Promise((done) => server.close(done))),
  };
}

export function eventsIn(bodies: Json[]): string[] {
  const faults = bodies.flatMap((body) =>
    openApiFaults(NMBSTF_YAML, 'StatusNotifyReqData', body, { direction: 'request' }),
  );
  expect(faults).toEqual([]);
  return bodies.map((body) => body.reportList.eventReportList[0].eventType);
}

export const objects = (mode: string, method: string, more: object = {}) => ({
  objDistributionData: { objDistributionOperatingMode: mode, objAcquisitionMethod: method, ...more },
});

/** Distribution sessions on a lab with `nmbstf-port`, each with an MB-UPF. All goes at the end of the test. */
export function useDistSessions(lab: Lab) {
  const opened: { close(): Promise<unknown> }[] = [];
  const closing = <Peer extends (typeof opened)[number]>(peer: Peer) => (opened.push(peer), peer);
  afterEach(async () => {
    for (const { id } of await lab.xmb.call<Json[]>('GET', '/services')) await lab.xmb.deleteService(id);
    await Promise.all(opened.splice(0).map((peer) => peer.close()));
  });

  async function attempt(properties: object) {
    const upf = closing(await startUpf(lab));
    const base = { distSessionId: 'one', distSessionState: 'ACTIVE', mbUpfTunAddr: upf.address, mbr: '5 Mbps' };
    const body = { distSession: { ...base, ...properties } };
    return { upf, answer: await overHttp2('POST', `${lab.file.nmbstf}/dist-sessions`, body) };
  }

  async function create(properties: object) {
    const { upf, answer } = await attempt(properties);
    expect(answer).toMatchObject({ status: 201 });
    const url: string = answer.headers.location;
    const created = answer.body.distSession;
    const patch = (...operations: object[]) => overHttp2('PATCH', url, operations);
    const xmbPath = `/services/${(await lab.xmb.call<Json[]>('GET', '/services')).at(-1).id}/sessions/${url.split('/').at(-1)}`;
    return {
      url,
      upf,
      created,
      patch,
      xmbPath,
      onXmb: () => lab.xmb.call<Json>('GET', xmbPath),
      get: async () => (await overHttp2('GET', url)).body,
      become: async (value: string) =>
        (await patch({ op: 'replace', path: '/distSessionState', value })).body.distSessionState,
      push: (name: string, content: Buffer | string) =>
        lab.xmb.call('PUT', created.objDistributionData.objIngestBaseUrl + name, Buffer.from(content)),
      subscribe: (notifyUri: string, more: object = {}) =>
        overHttp2('POST', `${url}/subscriptions`, {
          subscription: { notifyUri, eventList: ['SESSION_ACTIVATED', 'SESSION_DEACTIVATED'], ...more },
        }),
    };
  }

  return { attempt, create, closing };
}
