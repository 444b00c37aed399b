// A packet session that is transcoded, with what a receiver hears of it.
import { setTimeout as sleep } from 'node:timers/promises';
import type { SessionUpdate } from '@bmsc/xmb-client';
import { eventually } from './eventually';
import type { Json } from './json';
import { nowSeconds, type Lab } from './lab';
import { proxy, usePackets } from './packets';
import type { SessionProperties } from './properties';

type Own = NonNullable<SessionProperties['x-bmsc']>;

export const BARE_TS = 'v=0\ns=Channel one\nm=video 0 udp 33';
/** ffmpeg gives its first track this PID. */
const FIRST_PID = 0x100;

export const piecesOf = (bytes: Buffer, size: number) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.subarray(at * size, (at + 1) * size));

export function useConvertedStreams(lab: Lab) {
  const packets = usePackets(lab);

  return async (options: Own['transcode'], properties: SessionProperties = proxy(BARE_TS), own: Own = {}) => {
    const later = { 'session-start': nowSeconds() + 600, 'session-stop': null };
    const { id: serviceId } = await lab.service();
    const ingest = JSON.stringify(properties).includes('embedded') ? { security: 'none' } : undefined;
    const body = { ...properties, ...later, 'x-bmsc': { ingest, transcode: options, ...own } };
    const { id, 'x-bmsc': created }: Json = await lab.xmb.createSession(serviceId, body as SessionUpdate);
    const heard = await packets.hear(created.bearer.address, created.bearer.port);
    const update = (change: SessionProperties): Promise<Json> =>
      lab.xmb.updateSession(serviceId, id, change as SessionUpdate);
    const ports: number[] = (await update({ 'session-start': nowSeconds() }))['x-bmsc'].ingest?.ports ?? [];
    const send = packets.socket();
    const stream = () => Buffer.concat(heard.map((datagram) => datagram.subarray(datagram.length % 188)));
    const frameCount = () =>
      piecesOf(stream(), 188).filter((packet) => (packet.readUInt16BE(1) & 0x5fff) === (0x4000 | FIRST_PID)).length;
    return {
      serviceId,
      heard,
      ports,
      update,
      frameCount,
      get: (): Promise<Json> => lab.xmb.getSession(serviceId, id),
      async send(datagrams: Buffer[]) {
        for (const datagram of datagrams) await send(datagram, ports[0]).then(() => sleep(1));
      },
      /** Sends the datagrams again and again, until `done` settles. */
      async sendUntil<Result>(datagrams: Buffer[], done: Promise<Result>) {
        let isDone = false;
        done.finally(() => (isDone = true)).catch(() => undefined);
        for (let at = 0; !isDone; at++) await send(datagrams[at % datagrams.length], ports[0]).then(() => sleep(20));
        return done;
      },
      /** The MPEG-2 TS, once it holds so many frames of its first track. */
      async received(frames: number) {
        await eventually(() => expect(frameCount()).toBeGreaterThanOrEqual(frames), 60_000);
        return stream();
      },
    };
  };
}
