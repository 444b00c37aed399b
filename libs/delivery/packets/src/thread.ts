// The entry of the relay thread. It joins the transmitter's pacer, so that no file's encoding holds up a packet.
import { parentPort, workerData } from 'node:worker_threads';
import { Meter, Pacer } from '@bmsc/bearer';
import type { FromThread, RelayReport, ThreadData, ToThread } from './messages';
import { Relay } from './relay';

const owner = parentPort!;
const { network, credentials, pacerPort } = workerData as ThreadData;
const relays = new Map<number, Relay>();
const pacer = new Pacer(
  network,
  (error) => {
    throw error;
  },
  pacerPort,
);

owner.on('message', ({ relay, command }: ToThread) => {
  if (command.type !== 'open') return relays.get(relay)?.handleCommand(command);
  const tell = (report: RelayReport): void => {
    if (report.type === 'closed') relays.delete(relay);
    owner.postMessage({ relay, report } satisfies FromThread);
  };
  relays.set(relay, new Relay(command.settings, credentials, pacer, new Meter(command.meter), tell));
});
