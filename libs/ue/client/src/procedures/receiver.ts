// A receiver as the associated procedures see it, and its random choices of time and server.
import type { Procedure } from '@bmsc/announcement';
import type { Random } from '@bmsc/loss-model';
import { MAX_TIMER_SECONDS, type Settings } from '../options';
import type { Unicast } from './unicast';

/** What the procedures of one receiver of one service work with. */
export interface Receiver {
  serviceId: string;
  settings: Pick<Settings, 'clientId' | 'repairSymbols' | 'silenceSeconds' | 'serviceAreas'>;
  unicast: Unicast;
  random: Pick<Random, 'next'>;
}

/** TR 26.946 7.2.1.4: the offset, and a random share of the period. */
export function backOffMs(procedure: Omit<Procedure, 'serviceUris'>, random: Receiver['random']): number {
  return 1000 * Math.min(procedure.offsetSeconds + random.next() * procedure.randomPeriodSeconds, MAX_TIMER_SECONDS);
}

export function inRandomOrder<Server>(servers: Server[], random: Receiver['random']): Server[] {
  const left = [...servers];
  return servers.map(() => left.splice(Math.floor(random.next() * left.length), 1)[0]);
}
