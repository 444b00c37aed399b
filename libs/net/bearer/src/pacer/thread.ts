// The entry of the pacer's worker thread. It serves the thread that started it, and those that were handed a port.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { type NetworkSettings, packetLimits } from '../network';
import { outputFactoryOf } from '../outputs/output-factories';
import type { PacerCommand, ShareCommand, TapCommand } from './messages';
import { PacerLoop } from './pacer-loop';
import { Taps } from './taps';

const network = workerData as NetworkSettings;
const producers = new Map<number, MessagePort>();
const taps = new Taps(network);

const loop = new PacerLoop(
  (flow) => ({
    ...outputFactoryOf(network, flow),
    overheadBytes: packetLimits(network.mtu, flow).overheadBytes,
    onSent: (batch, count) => taps.record(flow, batch, count),
  }),
  (report) => {
    producers.get(report.flow)?.postMessage(report);
    if (report.type === 'closed') producers.delete(report.flow);
  },
);

function serve(port: MessagePort): void {
  port.on('message', (command: PacerCommand | ShareCommand | TapCommand) => {
    if (command.type === 'share') return serve(command.port);
    if (command.type === 'tap') return taps.open(command);
    if (command.type === 'open') producers.set(command.flow, port);
    loop.submit(command);
  });
  port.on('close', () => {
    for (const [flow, producer] of producers) if (producer === port) loop.submit({ type: 'close', flow });
  });
}

serve(parentPort!);
// A rejection ends the thread, and its owner hears of it.
void loop.run();
