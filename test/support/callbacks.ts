// The callbacks of an application on the MBMS client, which remember their calls.
import type { Callbacks } from '@bmsc/client';
import { eventually } from './eventually';

export interface CallbackLog<Events extends Record<keyof Events, unknown[]>> {
  callbacks: Callbacks<Events>;
  /** What the callback of one name has been given so far. */
  seen<Name extends keyof Events>(name: Name): Events[Name][0][];
  /** The same, once it has been called `count` times. */
  heard<Name extends keyof Events>(name: Name, count?: number): Promise<Events[Name][0][]>;
}

export function logCallbacks<Events extends Record<keyof Events, unknown[]>>(): CallbackLog<Events> {
  const calls: [PropertyKey, unknown][] = [];
  const seen = (name: keyof Events) => calls.filter(([called]) => called === name).map(([, info]) => info);
  return {
    callbacks: new Proxy({}, { get: (_, name) => (info: unknown) => calls.push([name, info]) }),
    seen,
    async heard(name, count = 1) {
      await eventually(() => seen(name).length >= count);
      return seen(name);
    },
  };
}
