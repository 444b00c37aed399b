// Transport-Mode sessions of a lab, with a provider's socket at one end and a receiver's at the other.
import { createSocket } from 'node:dgram';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { readSdp } from '@bmsc/sdp';
import { listen } from '@bmsc/udp';
import type { SessionUpdate } from '@bmsc/xmb-client';
import { eventually } from './eventually';
import type { Json } from './json';
import { nowSeconds, sessionUrl, type Lab } from './lab';
import type { SessionProperties } from './properties';

type Transport = NonNullable<SessionProperties['transport-mode-session']>;
type UserPlaneParameters = Transport['userplane-session-description-parameters'];

export const UDP_TEMPLATE = 'v=0\r\no=- 0 0 IN IP4 192.0.2.1\r\ns=Data\r\nt=0 0\r\nm=application 5000 udp *\r\n';

export const userPlane = (parameters: UserPlaneParameters, mode = 'Proxy'): SessionProperties => ({
  'session-type': 'Transport-Mode',
  'transport-mode-session': {
    'userplane-delivery-mode-configuration': mode,
    'userplane-session-description-parameters': parameters,
  },
});

export const proxy = (sdp = UDP_TEMPLATE, flows?: object[], mode?: string) =>
  userPlane(
    {
      'session-description-type': 'embedded',
      'user-plane-parameters': flows ? JSON.stringify({ 'session-description': sdp, flows }) : sdp,
    },
    mode,
  );

/** The BM-SC takes the stream, or its SDP, from this URL. */
export const sourceAt = (url: string) => userPlane({ 'session-description-access-url': url });

/** Reads Linux's table of sockets, because a probe would be relayed. */
export function untilBound(port: number, pid?: number) {
  const local = `:${port.toString(16).toUpperCase().padStart(4, '0')}`;
  const owns = (inode: string) =>
    readdirSync(`/proc/${pid}/fd`).some((fd) => readlinkSync(`/proc/${pid}/fd/${fd}`) === `socket:[${inode}]`);
  return eventually(() =>
    readFileSync('/proc/net/udp', 'utf8')
      .split('\n')
      .map((line) => line.trim().split(/ +/))
      .some((fields) => fields[1]?.endsWith(local) && (!pid || owns(fields[9]))),
  );
}

/** Sockets for the tests of one file, closed after each. */
export function usePackets(lab: Lab) {
  const undo: (() => unknown)[] = [];
  afterEach(() => Promise.all(undo.splice(0).map((close) => close())));

  /** Gives the list to which the datagrams are added. */
  async function hear(address: string, port: number, onDatagram?: (payload: Buffer) => void) {
    const heard: Buffer[] = [];
    undo.push((await listen({ address, port }, (payload) => (heard.push(payload), onDatagram?.(payload)))).close);
    return heard;
  }

  function socket() {
    const udp = createSocket('udp4');
    undo.push(() => udp.close());
    return (payload: Buffer | string, port: number) =>
      new Promise((sent) => udp.send(payload, port, '127.0.0.1', sent));
  }

  /** Active, and by default over plain UDP. */
  async function session(properties: SessionProperties = proxy(), serviceId?: number) {
    const service = serviceId ? await lab.xmb.getService(serviceId) : await lab.service();
    const view: Json = await lab.xmb.createSession(service.id, {
      'session-start': nowSeconds(),
      ...properties,
      'x-bmsc': { ingest: { security: 'none' }, ...properties['x-bmsc'] },
    } as SessionUpdate);
    const { bearer, ingest, sdp } = view['x-bmsc'];
    const ports: number[] = ingest?.ports ?? [];
    if (ports.length) await untilBound(ports.at(-1)!);
    return {
      service,
      view,
      url: sessionUrl(lab, service.id, view.id),
      bearer,
      ports,
      sdp: sdp as string,
      flows: sdp ? readSdp(sdp).flows : [],
      update: (update: SessionProperties): Promise<Json> =>
        lab.xmb.updateSession(service.id, view.id, update as SessionUpdate),
      get: (): Promise<Json> => lab.xmb.getSession(service.id, view.id),
    };
  }

  return { hear, socket, session, undo };
}
