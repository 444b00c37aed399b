// An MPEG-2 TS over HTTP. TCP can wait, so the origin is held back to the session's rate and nothing is dropped.
import { setTimeout as sleep } from 'node:timers/promises';
import { get, type UrlSettings } from './http';
import type { Source } from './source';
import { NOT_A_TRANSPORT_STREAM, TsCutter } from './ts-cutter';

const HOLD_MS = 2;
/** How long the start of a datagram waits for the rest. */
const LINGER_MS = 10;

export const runTransportStream: Source<UrlSettings> = async (settings, context) => {
  const response = await get(settings, context);
  const cutter = new TsCutter();
  const sendOne = (short: boolean): boolean => {
    const datagram = cutter.next(context.maxPayloadBytes(), short);
    if (datagram) context.deliver(0, datagram);
    return datagram !== undefined;
  };
  let linger: NodeJS.Timeout | undefined;
  try {
    for await (const chunk of response) {
      clearTimeout(linger);
      cutter.add(chunk as Buffer);
      do {
        // While it is held back, the origin's silence is our doing.
        while (!context.hasRoom()) {
          response.socket?.setTimeout(settings.idleMs);
          await sleep(HOLD_MS, undefined, { signal: context.signal });
        }
      } while (sendOne(false));
      linger = setTimeout(sendOne, LINGER_MS, true);
    }
  } finally {
    clearTimeout(linger);
  }
  sendOne(true);
  if (!cutter.found) throw new Error(NOT_A_TRANSPORT_STREAM);
};
